// instrument/front_end.cpp: passes on to the IR what only clang's syntax tree knows.
#include "instrument/bridge.h"

#include <clang/AST/ASTConsumer.h>
#include <clang/AST/ASTContext.h>
#include <clang/AST/Attr.h>
#include <clang/AST/RecordLayout.h>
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

bool is_field_annotation(const Attr *attribute) {
    const auto *annotation = dyn_cast<AnnotateAttr>(attribute);
    return annotation && annotation->getAnnotation().starts_with(FIELD_ANNOTATION);
}

bool is_or_ends_in_array(const FieldDecl *field) {
    const RecordDecl *record = field->getType()->getAsRecordDecl();
    if (!record) return field->getType()->isConstantArrayType();
    bool ends = false;
    for (const FieldDecl *inner : record->fields())
        ends = (ends && record->isUnion()) || llvm::any_of(inner->attrs(), is_field_annotation);
    return ends;
}

// Clang then marks each use of the field, even where its address is a constant or the record's own.
void annotate_field(FieldDecl *field) {
    ASTContext &context = field->getASTContext();
    const RecordDecl *record = field->getParent();
    const ASTRecordLayout &layout = context.getASTRecordLayout(record);
    const ConstantArrayType *array = context.getAsConstantArrayType(field->getType());
    FieldFacts facts;
    facts[FIELD_OFFSET] = layout.getFieldOffset(field->getFieldIndex()) / context.getCharWidth();
    facts[FIELD_SIZE] = context.getTypeSizeInChars(field->getType()).getQuantity();
    facts[FIELD_LENGTH] = array ? array->getZExtSize() : 0;
    facts[FIELD_RECORD_SIZE] = layout.getSize().getQuantity();
    facts[FIELD_IS_LAST] = field->getFieldIndex() + 1 == layout.getFieldCount();
    facts[FIELD_IN_UNION] = record->isUnion();
    std::string text = FIELD_ANNOTATION " ";
    for (const uint64_t fact : facts) text += std::to_string(fact) + " ";
    field->addAttr(AnnotateAttr::CreateImplicit(context, text + field->getName().str(), nullptr, 0));
}

// The field that a pointer is taken from, through casts, offsets and the initializers of variables.
FieldDecl *field_behind(Expr *pointer) {
    constexpr int max_steps = 8;
    for (int steps = 0; pointer && steps < max_steps; steps++) {
        pointer = pointer->IgnoreParenCasts();
        if (const auto *member = dyn_cast<MemberExpr>(pointer))
            return dyn_cast<FieldDecl>(member->getMemberDecl());
        if (auto *name = dyn_cast<DeclRefExpr>(pointer); name && isa<VarDecl>(name->getDecl()))
            pointer = cast<VarDecl>(name->getDecl())->getInit();
        else if (auto *element = dyn_cast<ArraySubscriptExpr>(pointer))
            pointer = element->getBase();
        else if (const auto *unary = dyn_cast<UnaryOperator>(pointer);
                 unary && unary->getOpcode() == UO_AddrOf)
            pointer = unary->getSubExpr();
        else if (const auto *binary = dyn_cast<BinaryOperator>(pointer);
                 binary && binary->getOpcode() == BO_Sub)
            pointer = binary->getLHS();
        else
            break;
    }
    return nullptr;
}

// A cast of pointers leaves no trace in the IR. An array that is cast to something as large as its record
// stands for the record, so it loses its annotation.
void forget_if_cast_to_record(CastExpr *cast) {
    if (cast->getCastKind() != CK_BitCast || !cast->getType()->isPointerType()) return;
    const QualType target = cast->getType()->getPointeeType();
    FieldDecl *field = target->isRecordType() && !target->isIncompleteType() ? field_behind(cast) : nullptr;
    if (!field || !field->hasAttrs() || !field->getType()->isArrayType()) return;
    const ASTContext &context = field->getASTContext();
    if (context.getTypeSizeInChars(target) >= context.getASTRecordLayout(field->getParent()).getSize())
        llvm::erase_if(field->getAttrs(), is_field_annotation);
}

void visit_casts(Stmt *body) {
    SmallVector<Stmt *> pending{body};
    while (!pending.empty()) {
        Stmt *statement = pending.pop_back_val();
        if (!statement) continue;
        if (auto *cast = dyn_cast<CastExpr>(statement)) forget_if_cast_to_record(cast);
        llvm::append_range(pending, statement->children());
    }
}

struct Consumer : ASTConsumer {
    void HandleTagDeclDefinition(TagDecl *tag) override {
        const auto *record = dyn_cast<RecordDecl>(tag);
        if (!record || isa<CXXRecordDecl>(record) || record->isInvalidDecl()) return;
        for (FieldDecl *field : record->fields())
            if (!field->isInvalidDecl() && is_or_ends_in_array(field)) annotate_field(field);
    }

    bool HandleTopLevelDecl(DeclGroupRef group) override {
        for (Decl *declaration : group) {
            annotate_if_exempt(declaration);
            if (!declaration->getASTContext().getDiagnostics().hasErrorOccurred())
                visit_casts(declaration->getBody());
        }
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
