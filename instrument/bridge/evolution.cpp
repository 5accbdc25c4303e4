// instrument/bridge/evolution.cpp: lends scalar evolution, lazy value information and loops to C.
#include "instrument/bridge/evolution.h"

#include <llvm/Analysis/LazyValueInfo.h>
#include <llvm/Analysis/LoopInfo.h>
#include <llvm/Analysis/ScalarEvolutionExpressions.h>
#include <llvm/Config/llvm-config.h>
#include <llvm/IR/Dominators.h>
#include <llvm/IR/IntrinsicInst.h>
#include <llvm/Transforms/Utils/LoopUtils.h>
#include <llvm/Transforms/Utils/ScalarEvolutionExpander.h>

using namespace llvm;

namespace {

template <typename Analysis> typename Analysis::Result &result_of(Evolution *evolution) {
    return evolution->analyses.getResult<Analysis>(evolution->function);
}

Loop *loop_around(Evolution *evolution, LLVMValueRef at) {
    return result_of<LoopAnalysis>(evolution).getLoopFor(unwrap<Instruction>(at)->getParent());
}

bool is_plain(const Instruction &instruction) {
    if (instruction.isVolatile() || instruction.isAtomic() || instruction.isLifetimeStartOrEnd())
        return false;
    return !isa<CallBase>(instruction) || (isa<IntrinsicInst>(instruction) && instruction.willReturn());
}

} // namespace

Span evolution_span(Evolution *evolution, LLVMValueRef integer, LLVMValueRef at) {
    ConstantRange range = result_of<LazyValueAnalysis>(evolution).getConstantRange(
        unwrap(integer), unwrap<Instruction>(at), false);
    auto &scalars = result_of<ScalarEvolutionAnalysis>(evolution);
    range =
        range.intersectWith(scalars.getSignedRange(scalars.getSCEV(unwrap(integer))), ConstantRange::Signed);
    if (range.isEmptySet()) return {INT64_MIN, INT64_MAX};
    return {range.getSignedMin().getSExtValue(), range.getSignedMax().getSExtValue()};
}

uint64_t evolution_greatest_distance(Evolution *evolution, LLVMValueRef base, LLVMValueRef pointer,
                                     LLVMValueRef at) {
    if (!loop_around(evolution, at)) return UINT64_MAX;
    auto &scalars = result_of<ScalarEvolutionAnalysis>(evolution);
    const SCEV *distance =
        scalars.getMinusSCEV(scalars.getSCEV(unwrap(pointer)), scalars.getSCEV(unwrap(base)));
    return isa<SCEVCouldNotCompute>(distance) ? UINT64_MAX
                                              : scalars.getUnsignedRangeMax(distance).getZExtValue();
}

bool evolution_dominates(Evolution *evolution, LLVMValueRef first, LLVMValueRef second) {
    return result_of<DominatorTreeAnalysis>(evolution).dominates(unwrap(first), unwrap<Instruction>(second));
}

bool evolution_share_plain_loop(Evolution *evolution, LLVMValueRef other, LLVMValueRef at) {
    const Loop *loop = loop_around(evolution, at);
    if (!loop || !loop->contains(unwrap<Instruction>(other))) return false;
    const auto [entry, is_new] = evolution->plain_loops.try_emplace(loop);
    if (is_new)
        entry->second =
            all_of(loop->blocks(), [](const BasicBlock *block) { return all_of(*block, is_plain); });
    return entry->second;
}

void evolution_keep_loops_rolled(Evolution *evolution) {
    for (Loop *loop : result_of<LoopAnalysis>(evolution).getLoopsInPreorder())
        if (hasUnrollTransformation(loop) == TM_Unspecified)
            addStringMetadataToLoop(loop, "llvm.loop.unroll.runtime.disable", 1);
}

bool evolution_stride(Evolution *evolution, LLVMValueRef base, LLVMValueRef pointer, LLVMValueRef at,
                      Stride *stride) {
    Loop *loop = loop_around(evolution, at);
    if (!loop->getLoopPreheader())
        InsertPreheaderForLoop(loop, &result_of<DominatorTreeAnalysis>(evolution),
                               &result_of<LoopAnalysis>(evolution), nullptr, false);
    BasicBlock *latch = loop->getLoopLatch();
    if (!loop->isInnermost() || !loop->getLoopPreheader() || !latch || loop->getExitingBlock() != latch ||
        !loop->isLoopInvariant(unwrap(base)) ||
        !evolution_dominates(evolution, at, wrap(latch->getTerminator())))
        return false;
    auto &scalars = result_of<ScalarEvolutionAnalysis>(evolution);
    const SCEV *steps = scalars.getBackedgeTakenCount(loop);
    const SCEV *first = scalars.getSCEV(unwrap(pointer));
    stride->bytes = 0;
    if (const auto *moving = dyn_cast<SCEVAddRecExpr>(first); moving && moving->getLoop() == loop) {
        const auto *step = dyn_cast<SCEVConstant>(moving->getStepRecurrence(scalars));
        if (!step) return false;
        stride->bytes = step->getAPInt().getSExtValue();
        first = moving->getStart();
    }
    Instruction *entry = loop->getLoopPreheader()->getTerminator();
#if LLVM_VERSION_MAJOR >= 22
    SCEVExpander expander(scalars, "stride", false);
#else
    SCEVExpander expander(scalars, evolution->function.getDataLayout(), "stride", false);
#endif
    if (isa<SCEVCouldNotCompute>(steps) || scalars.getTypeSizeInBits(steps->getType()) > 64 ||
        !scalars.isLoopInvariant(first, loop) || !expander.isSafeToExpandAt(first, entry) ||
        !expander.isSafeToExpandAt(steps, entry))
        return false;
    Type *word = Type::getInt64Ty(entry->getContext());
    stride->entry = wrap(entry);
    stride->first = wrap(expander.expandCodeFor(first, first->getType(), entry));
    stride->steps = wrap(expander.expandCodeFor(scalars.getNoopOrZeroExtend(steps, word), word, entry));
    return true;
}
