// instrument/front_end.cpp: passes on to the IR what only clang's syntax tree knows.
#include "instrument/bridge.h"

#include <clang/AST/ASTConsumer.h>
#include <clang/AST/Attr.h>
#include <clang/Frontend/FrontendPluginRegistry.h>

using namespace clang;

namespace {

bool is_exempt(const Decl *declaration) {
    return declaration->hasAttr<DisableSanitizerInstrumentationAttr>() ||
           llvm::any_of(declaration->specific_attrs<NoSanitizeAttr>(), [](const auto *attribute) {
               return bool(attribute->getMask() & SanitizerKind::Address);
           });
}

void annotate_if_exempt(Decl *declaration) {
    if (is_exempt(declaration))
        declaration->addAttr(
            AnnotateAttr::CreateImplicit(declaration->getASTContext(), EXEMPT_ANNOTATION, nullptr, 0));
    if (const auto *function = dyn_cast<FunctionDecl>(declaration))
        for (Decl *inner : function->decls())
            if (const auto *variable = dyn_cast<VarDecl>(inner); variable && variable->isStaticLocal())
                annotate_if_exempt(inner);
}

struct Consumer : ASTConsumer {
    bool HandleTopLevelDecl(DeclGroupRef group) override {
        for (Decl *declaration : group) annotate_if_exempt(declaration);
        return true;
    }
};

struct Action : PluginASTAction {
    std::unique_ptr<ASTConsumer> CreateASTConsumer(CompilerInstance & /*compiler*/,
                                                   StringRef /*file*/) override {
        return std::make_unique<Consumer>();
    }

    bool ParseArgs(const CompilerInstance & /*compiler*/,
                   const std::vector<std::string> & /*arguments*/) override {
        return true;
    }

    ActionType getActionType() override {
        return AddBeforeMainAction;
    }
};

// NOLINTNEXTLINE(cert-err58-cpp): this is how clang learns of a plugin
const FrontendPluginRegistry::Add<Action> registration("msafe", "Front-end facts for msafe");

} // namespace
