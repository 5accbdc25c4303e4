// instrument/bridge/bridge.cpp: registers the passes, and lends LLVM's transformations to C. It decides
// nothing.
#include "instrument/bridge/bridge.h"

#include "instrument/bridge/plugin_interface.h"

#include <llvm/Analysis/GlobalsModRef.h>
#include <llvm/Analysis/LoopInfo.h>
#include <llvm/Analysis/PostDominators.h>
#include <llvm/Analysis/TargetLibraryInfo.h>
#include <llvm/IR/DIBuilder.h>
#include <llvm/IR/Dominators.h>
#include <llvm/IR/MDBuilder.h>
#include <llvm/IR/Module.h>
#include <llvm/IR/Operator.h>
#include <llvm/Passes/PassBuilder.h>
#include <llvm/Support/CommandLine.h>
#include <llvm/Transforms/InstCombine/InstCombine.h>
#include <llvm/Transforms/Scalar/LowerConstantIntrinsics.h>
#include <llvm/Transforms/Scalar/SROA.h>
#include <llvm/Transforms/Scalar/SimplifyCFG.h>
#include <llvm/Transforms/Utils/BasicBlockUtils.h>
#include <llvm/Transforms/Utils/Cloning.h>
#include <llvm/Transforms/Utils/Local.h>
#include <llvm/Transforms/Utils/LoopSimplify.h>
#include <llvm/Transforms/Utils/LoopUtils.h>
#include <llvm/Transforms/Utils/ModuleUtils.h>
#include <llvm/Transforms/Utils/PromoteMemToReg.h>

using namespace llvm;

namespace {

// NOLINTNEXTLINE(cert-err58-cpp): this is how LLVM learns of an option
cl::list<std::string> msafe_options("msafe-option", cl::desc("A -fmsafe- flag, less that prefix"));
// NOLINTNEXTLINE(cert-err58-cpp)
cl::opt<bool> full_lto("msafe-full-lto", cl::desc("The unit will be merged with others when it is linked"));

struct MsafePass : PassInfoMixin<MsafePass> {
    decltype(&msafe_before_optimizer) body;
    bool optimizing;

    PreservedAnalyses run(Module &module, ModuleAnalysisManager & /*analyses*/) const {
        std::vector<const char *> options;
        for (const std::string &option : msafe_options) options.push_back(option.c_str());
        body(wrap(&module), optimizing, options.data(), options.size());
        PreservedAnalyses preserved = PreservedAnalyses::none();
        preserved.abandon<GlobalsAA>(); // it outlives "none"
        return preserved;
    }

    static bool isRequired() {
        return true;
    }
};

struct StagePass : PassInfoMixin<StagePass> {
    Stage stage;

    PreservedAnalyses run(Function &function, FunctionAnalysisManager &analyses) const {
        Evolution evolution{function, analyses};
        const bool unblocked = msafe_while_optimizing(wrap(&function), stage, &evolution);
        const PreservedAnalyses preserved = stage == STAGE_VECTORIZING
                                                ? PreservedAnalyses::none()
                                                : PreservedAnalyses::allInSet<CFGAnalyses>();
        if (!unblocked) return preserved;
        analyses.invalidate(function, preserved);
        FunctionPassManager again;
        again.addPass(SROAPass(SROAOptions::PreserveCFG));
        if (stage == STAGE_VECTORIZING) {
            again.addPass(SimplifyCFGPass());
            again.addPass(InstCombinePass());
        }
        again.run(function, analyses);
        return preserved;
    }
};

void register_stages(PassBuilder &builder) {
    const auto adder = [](Stage stage) {
        return [stage](FunctionPassManager &passes, OptimizationLevel /*level*/) {
            passes.addPass(StagePass{{}, stage});
        };
    };
    builder.registerCGSCCOptimizerLateEPCallback([](CGSCCPassManager &passes, OptimizationLevel /*level*/) {
        passes.addPass(createCGSCCToFunctionPassAdaptor(StagePass{{}, STAGE_SIMPLIFYING}));
    });
    builder.registerPeepholeEPCallback(adder(STAGE_SIMPLIFYING));
    builder.registerScalarOptimizerLateEPCallback(adder(STAGE_SIMPLIFIED));
    builder.registerVectorizerStartEPCallback(adder(STAGE_VECTORIZING));
}

void register_passes(PassBuilder &builder) {
    register_stages(builder);
    const auto adder = [](decltype(MsafePass::body) body) {
        return [body](ModulePassManager &passes, OptimizationLevel level, auto... /*phase*/) {
            passes.addPass(MsafePass{{}, body, level != OptimizationLevel::O0});
        };
    };
    // A thin link reaches the optimizer's last point too, with units that may be plain, but never its start.
    builder.registerPipelineStartEPCallback(
        [&builder, adder](ModulePassManager &passes, OptimizationLevel level) {
            adder(msafe_before_optimizer)(passes, level);
            builder.registerOptimizerLastEPCallback(
                adder(full_lto ? msafe_defer_to_link : msafe_after_optimizer));
        });
    builder.registerFullLinkTimeOptimizationEarlyEPCallback(adder(msafe_before_link));
    builder.registerFullLinkTimeOptimizationLastEPCallback(adder(msafe_after_link));
}

void copy_loop(const Loop &loop, Value *condition, ValueToValueMapTy &copies) {
    BasicBlock *header = loop.getHeader();
    BasicBlock *guard = loop.getLoopPreheader();
    BasicBlock *preheader = guard->splitBasicBlock(guard->getTerminator());
    SmallVector<BasicBlock *> blocks{preheader};
    append_range(blocks, loop.blocks());
    for (BasicBlock *&block : blocks) {
        BasicBlock *copy = CloneBasicBlock(block, copies, ".checked", header->getParent());
        copies[block] = copy;
        block = copy;
    }
    remapInstructionsInBlocks(blocks, copies);

    SmallVector<Loop::Edge> exits;
    loop.getExitEdges(exits);
    for (const auto &[inside, outside] : exits)
        for (PHINode &phi : outside->phis()) {
            Value *value = phi.getIncomingValueForBlock(inside);
            Value *copy = copies.lookup(value);
            phi.addIncoming(copy ? copy : value, cast<BasicBlock>(copies[inside]));
        }

    guard->getTerminator()->eraseFromParent();
    BranchInst::Create(preheader, blocks.front(), condition, guard)
        ->setMetadata(LLVMContext::MD_prof, MDBuilder(guard->getContext()).createLikelyBranchWeights());
}

} // namespace

extern "C" LLVM_EXTERNAL_VISIBILITY PassPluginLibraryInfo llvmGetPassPluginInfo() {
    return {LLVM_PLUGIN_API_VERSION, "msafe", "1", register_passes};
}

void bridge_resolve_hints(LLVMValueRef function, LLVMValueRef *hints, size_t count) {
    SmallVector<WeakTrackingVH> operands;
    for (CallInst *hint : ArrayRef(unwrap<CallInst>(hints, count), count)) {
        operands.emplace_back(hint->getArgOperand(0));
        if (hint->getType()->isVoidTy()) hint->eraseFromParent();
    }
    FunctionAnalysisManager analyses;
    analyses.registerPass([] { return PassInstrumentationAnalysis(); });
    analyses.registerPass([] { return TargetLibraryAnalysis(); });
    analyses.registerPass([] { return DominatorTreeAnalysis(); });
    LowerConstantIntrinsicsPass().run(*unwrap<Function>(function), analyses);
    RecursivelyDeleteTriviallyDeadInstructionsPermissive(operands);
}

void bridge_simplify_flow(LLVMValueRef function) {
    Function &body = *unwrap<Function>(function);
    EliminateUnreachableBlocks(body);
    DominatorTree tree(body);
    LoopInfo loops(tree);
    for (Loop *loop : SmallVector<Loop *>(loops.begin(), loops.end()))
        simplifyLoop(loop, &tree, &loops, nullptr, nullptr, nullptr, false);
}

LLVMBasicBlockRef bridge_split_before(LLVMValueRef instruction) {
    Instruction *first = unwrap<Instruction>(instruction);
    BasicBlock *head = first->getParent();
    BasicBlock *tail = head->splitBasicBlock(first);
    head->getTerminator()->eraseFromParent();
    return wrap(tail);
}

void bridge_move_before(LLVMValueRef instruction, LLVMValueRef position) {
    Instruction *next = unwrap<Instruction>(position);
    unwrap<Instruction>(instruction)->moveBefore(*next->getParent(), next->getIterator());
}

bool bridge_comes_before(LLVMValueRef first, LLVMValueRef second) {
    return unwrap<Instruction>(first)->comesBefore(unwrap<Instruction>(second));
}

bool bridge_is_unavoidable(LLVMBasicBlockRef block) {
    Function &function = *unwrap(block)->getParent();
    return PostDominatorTree(function).dominates(unwrap(block), &function.getEntryBlock());
}

void bridge_drop_assumptions(LLVMValueRef instruction) {
    Instruction *subject = unwrap<Instruction>(instruction);
    if (!isa<FPMathOperator>(subject)) subject->dropPoisonGeneratingAnnotations();
}

bool bridge_is_promotable(LLVMValueRef alloca) {
    return isAllocaPromotable(unwrap<AllocaInst>(alloca));
}

void bridge_promote(LLVMValueRef *allocas, size_t count) {
    const ArrayRef<AllocaInst *> slots(unwrap<AllocaInst>(allocas, count), count);
    DominatorTree tree(*slots.front()->getFunction());
    PromoteMemToReg(slots, tree);
}

void bridge_copy_loops(const LoopToCopy *loops, size_t count,
                       void (*copied)(LLVMValueRef original, LLVMValueRef copy, void *context),
                       void *context) {
    const DominatorTree tree(*unwrap(loops->header)->getParent());
    const LoopInfo info(tree);
    const ArrayRef<LoopToCopy> chosen(loops, count);
    for (const LoopToCopy &each : chosen)
        formLCSSARecursively(*info.getLoopFor(unwrap(each.header)), tree, &info, nullptr);
    for (const LoopToCopy &each : chosen) {
        const Loop &loop = *info.getLoopFor(unwrap(each.header));
        ValueToValueMapTy copies;
        copy_loop(loop, unwrap(each.condition), copies);
        for (BasicBlock *block : loop.blocks())
            for (Instruction &instruction : *block)
                copied(wrap(&instruction), wrap(copies[&instruction]), context);
    }
}

bool bridge_move_variable(LLVMValueRef variable, LLVMValueRef slot, int offset) {
    DIBuilder builder(*unwrap<Instruction>(slot)->getModule(), false);
    return replaceDbgDeclare(unwrap(variable), unwrap(slot), builder, DIExpression::DerefBefore, offset);
}

void bridge_add_constructor(LLVMValueRef function, int priority) {
    Function *body = unwrap<Function>(function);
    appendToGlobalCtors(*body->getParent(), body, priority);
}

void bridge_add_destructor(LLVMValueRef function, int priority) {
    Function *body = unwrap<Function>(function);
    appendToGlobalDtors(*body->getParent(), body, priority);
}

void bridge_retain(LLVMValueRef global) {
    GlobalVariable *variable = unwrap<GlobalVariable>(global);
    appendToUsed(*variable->getParent(), variable);
}

void bridge_delete_retained(LLVMValueRef *globals, size_t count) {
    const ArrayRef<GlobalVariable *> variables(unwrap<GlobalVariable>(globals, count), count);
    removeFromUsedLists(*variables.front()->getParent(),
                        [&](Constant *used) { return is_contained(variables, used); });
    for (GlobalVariable *variable : variables) variable->eraseFromParent();
}

void bridge_set_note(LLVMValueRef subject, const char *key, const char *text) {
    LLVMContext &context = unwrap(subject)->getContext();
    MDNode *note = MDNode::get(context, MDString::get(context, text));
    if (auto *instruction = dyn_cast<Instruction>(unwrap(subject)))
        instruction->setMetadata(key, note);
    else
        unwrap<GlobalObject>(subject)->setMetadata(key, note);
}

const char *bridge_note(LLVMValueRef subject, const char *key, size_t *length) {
    const auto *instruction = dyn_cast<Instruction>(unwrap(subject));
    const MDNode *note =
        instruction ? instruction->getMetadata(key) : unwrap<GlobalObject>(subject)->getMetadata(key);
    if (!note) return nullptr;
    const StringRef text = cast<MDString>(note->getOperand(0))->getString();
    *length = text.size();
    return text.data();
}

void bridge_copy_global_attributes(LLVMValueRef to, LLVMValueRef from) {
    GlobalVariable *target = unwrap<GlobalVariable>(to);
    GlobalVariable *source = unwrap<GlobalVariable>(from);
    target->setLinkage(source->getLinkage());
    target->setConstant(source->isConstant());
    target->copyAttributesFrom(source);
    target->setComdat(source->getComdat());
    target->copyMetadata(source, 0);
    target->takeName(source);
}
