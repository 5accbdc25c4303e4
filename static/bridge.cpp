// static/bridge.cpp: lends LLVM's analyses to C. It decides nothing.
#include "static/bridge.h"

#include <llvm/ADT/PostOrderIterator.h>
#include <llvm/Analysis/BlockFrequencyInfo.h>
#include <llvm/Analysis/BranchProbabilityInfo.h>
#include <llvm/Analysis/LoopInfo.h>
#include <llvm/Analysis/PostDominators.h>
#include <llvm/IR/DebugInfoMetadata.h>
#include <llvm/IR/Dominators.h>
#include <llvm/IR/Instructions.h>

using namespace llvm;

size_t bridge_block_facts(LLVMValueRef function, BlockFacts *facts) {
    Function &body = *unwrap<Function>(function);
    DominatorTree tree(body);
    tree.updateDFSNumbers();
    const LoopInfo loops(tree);
    const BranchProbabilityInfo probabilities(body, loops, nullptr, &tree);
    const BlockFrequencyInfo frequencies(body, probabilities, loops);
    const auto entry = static_cast<double>(frequencies.getEntryFreq().getFrequency());
    const auto header = [](const Loop *loop) { return loop ? wrap(loop->getHeader()) : nullptr; };

    size_t count = 0;
    for (BasicBlock *block : ReversePostOrderTraversal<Function *>(&body)) {
        const DomTreeNode *node = tree.getNode(block);
        const Loop *loop = loops.getLoopFor(block);
        facts[count++] = {wrap(block),
                          node->getIDom() ? wrap(node->getIDom()->getBlock()) : nullptr,
                          header(loop),
                          loop ? header(loop->getParentLoop()) : nullptr,
                          node->getDFSNumIn(),
                          node->getDFSNumOut(),
                          static_cast<double>(frequencies.getBlockFreq(block).getFrequency()) / entry};
    }
    return count;
}

void bridge_post_dominators(LLVMValueRef function, BlockVisitor *visit, void *context) {
    PostDominatorTree tree(*unwrap<Function>(function));
    for (const DomTreeNode *node : depth_first(tree.getRootNode()))
        if (node->getBlock()) visit(wrap(node->getBlock()), wrap(node->getIDom()->getBlock()), context);
}

LLVMValueRef bridge_case_value(LLVMValueRef choice, unsigned successor) {
    return wrap(
        SwitchInst::CaseIt::fromSuccessorIndex(unwrap<SwitchInst>(choice), successor)->getCaseValue());
}

bool bridge_is_final_definition(LLVMValueRef global) {
    const GlobalValue &value = *unwrap<GlobalValue>(global);
    return value.isStrongDefinitionForLinker() && (value.isDSOLocal() || value.hasLocalLinkage());
}

SourcePlace bridge_source_place(LLVMValueRef instruction) {
    const DILocation *place = unwrap<Instruction>(instruction)->getDebugLoc().get();
    if (!place) return {};
    while (place->getInlinedAt() && place->getScope()->getSubprogram()->isArtificial())
        place = place->getInlinedAt();
    const auto text = [](StringRef string) { return BridgeText{string.data(), string.size()}; };
    return {text(place->getScope()->getSubprogram()->getName()), text(place->getDirectory()),
            text(place->getFilename()), place->getLine(), place->getColumn()};
}
