// instrument/bridge/plugin_interface.h: LLVM's interface for pass plugins, wherever this version keeps it.
#ifndef MSAFE_PLUGIN_INTERFACE_H
#define MSAFE_PLUGIN_INTERFACE_H

#include <llvm/Config/llvm-config.h>

#if LLVM_VERSION_MAJOR >= 22
#include <llvm/Plugins/PassPlugin.h>
#else
#include <llvm/Passes/PassPlugin.h>
#endif

#endif
