// instrument/bridge/linker_plugin.cpp: gets the passes into the links of bfd and gold. Those leave bitcode to
// LLVMgold.so, which cannot load a pass plugin, but lets the target machine add passes. So this library is
// loaded as a second linker plugin, and registers a target machine that is x86-64's with our passes added.
#include "instrument/bridge/plugin_interface.h"

#include <llvm/Analysis/TargetTransformInfo.h>
#include <llvm/MC/TargetRegistry.h>
#include <llvm/Target/TargetMachine.h>

using namespace llvm;

namespace {

// LLVM's own class is private and final, so this one forwards what the optimizer and the linker ask of it.
class MachineWithPasses : public TargetMachine {
    std::unique_ptr<TargetMachine> real;

  public:
    explicit MachineWithPasses(TargetMachine *machine)
        : TargetMachine(machine->getTarget(), machine->createDataLayout().getStringRepresentation(),
                        machine->getTargetTriple(), machine->getTargetCPU(),
                        machine->getTargetFeatureString(), machine->Options),
          real(machine) {
        RM = real->getRelocationModel();
        CMModel = real->getCodeModel();
        OptLevel = real->getOptLevel();
    }

    void registerPassBuilderCallbacks(PassBuilder &builder) override {
        pass_on_settings();
        real->registerPassBuilderCallbacks(builder);
        llvmGetPassPluginInfo().RegisterPassBuilderCallbacks(builder);
    }

    const TargetSubtargetInfo *getSubtargetImpl(const Function &function) const override {
        return real->getSubtargetImpl(function);
    }

    TargetTransformInfo getTargetTransformInfo(const Function &function) const override {
        return real->getTargetTransformInfo(function);
    }

    bool addPassesToEmitFile(PassManagerBase &passes, raw_pwrite_stream &object, raw_pwrite_stream *dwarf,
                             CodeGenFileType type, bool unverified,
                             MachineModuleInfoWrapperPass *module_info) override {
        pass_on_settings();
        return real->addPassesToEmitFile(passes, object, dwarf, type, unverified, module_info);
    }

  private:
    // Those that the linker makes after it has created the machine.
    void pass_on_settings() {
        real->Options.MCOptions.SplitDwarfFile = Options.MCOptions.SplitDwarfFile;
        real->Options.ObjectFilenameForDebug = Options.ObjectFilenameForDebug;
        real->setLargeDataThreshold(LargeDataThreshold);
        real->setPGOOption(getPGOOption());
    }
};

Target real_target;

TargetMachine *create_machine(const Target & /*target*/, const Triple &triple, StringRef processor,
                              StringRef features, const TargetOptions &options,
                              std::optional<Reloc::Model> relocation, std::optional<CodeModel::Model> model,
                              CodeGenOptLevel level, bool jit) {
#if LLVM_VERSION_MAJOR >= 21
    const Triple &name = triple;
#else
    const std::string &name = triple.str();
#endif
    return new MachineWithPasses(
        real_target.createTargetMachine(name, processor, features, options, relocation, model, level, jit));
}

} // namespace

// The linker calls this after LLVMgold's, which registers the targets. Zero is success.
extern "C" LLVM_EXTERNAL_VISIBILITY int onload(void * /*services*/) {
    std::string error;
    Triple triple("x86_64-linux-gnu");
    const Target *target = TargetRegistry::lookupTarget("", triple, error);
    if (!target) return 0; // no LLVMgold of our LLVM is loaded, and a deferred unit will fail to link
    real_target = *target;
    TargetRegistry::RegisterTargetMachine(const_cast<Target &>(*target), create_machine);
    return 0;
}
