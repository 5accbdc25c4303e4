// instrument/bridge/front_end.cpp: passes on to the IR what only clang's syntax tree knows.
#include "instrument/bridge/bridge.h"
#include "instrument/shared/flags.h"

#include <clang/AST/ASTConsumer.h>
#include <clang/AST/ASTContext.h>
#include <clang/AST/Attr.h>
#include <clang/AST/RecordLayout.h>
#include <clang/Basic/NoSanitizeList.h>
#include <clang/Basic/SourceManager.h>
#include <clang/Frontend/CompilerInstance.h>
#include <clang/Frontend/FrontendPluginRegistry.h>

using namespace clang;

namespace {

bool is_exempt(const Decl *declaration) {
    return declaration->hasAttr<DisableSanitizerInstrumentationAttr>() ||
           llvm::any_of(declaration->specific_attrs<NoSanitizeAttr>(), [](const auto *attribute) {
               return bool(attribute->getMask() & SanitizerKind::Address);
           });
}

bool is_on_ignore_list(const Decl *declaration) {
    if (!isa<FunctionDecl, VarDecl>(declaration)) return false;
    const NoSanitizeList &list = declaration->getASTContext().getNoSanitizeList();
    const std::string name = cast<NamedDecl>(declaration)->getNameAsString();
    return list.containsLocation(SanitizerKind::Address, declaration->getLocation()) ||
           (isa<VarDecl>(declaration) ? list.containsGlobal(SanitizerKind::Address, name)
                                      : list.containsFunction(SanitizerKind::Address, name));
}

void annotate_if_exempt(Decl *declaration, bool as_asan) {
    if (is_exempt(declaration) || (as_asan && is_on_ignore_list(declaration)))
        declaration->addAttr(
            AnnotateAttr::CreateImplicit(declaration->getASTContext(), EXEMPT_ANNOTATION, nullptr, 0));
    if (const auto *function = dyn_cast<FunctionDecl>(declaration))
        for (Decl *inner : function->decls())
            if (const auto *variable = dyn_cast<VarDecl>(inner); variable && variable->isStaticLocal())
                annotate_if_exempt(inner, as_asan);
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
        ends = (ends && record->isUnion()) || is_or_ends_in_array(inner);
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

void remove_annotation(FieldDecl *field) {
    llvm::erase_if(field->getAttrs(), is_field_annotation);
    if (field->getAttrs().empty()) field->dropAttrs();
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
// stands for the record.
FieldDecl *array_cast_to_record(CastExpr *cast) {
    if (cast->getCastKind() != CK_BitCast || !cast->getType()->isPointerType()) return nullptr;
    const QualType target = cast->getType()->getPointeeType();
    FieldDecl *field = target->isRecordType() && !target->isIncompleteType() ? field_behind(cast) : nullptr;
    if (!field || !field->getType()->isArrayType()) return nullptr;
    const ASTContext &context = field->getASTContext();
    const CharUnits record_size = context.getASTRecordLayout(field->getParent()).getSize();
    return context.getTypeSizeInChars(target) >= record_size ? field : nullptr;
}

// Whether a length is reckoned from the layout of the field's record: by offsetof, or as what remains of its
// size after an earlier member.
bool reckons_from_record(const Expr *length, const FieldDecl *field) {
    length = length->IgnoreParenCasts();
    if (const auto *offset = dyn_cast<OffsetOfExpr>(length))
        return offset->getTypeSourceInfo()->getType()->getAsRecordDecl() == field->getParent();
    const auto *sum = dyn_cast<BinaryOperator>(length);
    if (!sum || !sum->isAdditiveOp()) return false;
    const auto *size = dyn_cast<UnaryExprOrTypeTraitExpr>(sum->getLHS()->IgnoreParenCasts());
    return (size && sum->getOpcode() == BO_Sub && field->getFieldIndex() &&
            size->getTypeOfArgument()->getAsRecordDecl() == field->getParent()) ||
           reckons_from_record(sum->getLHS(), field) || reckons_from_record(sum->getRHS(), field);
}

// An array that a library call is given with such a length stands for a run of members.
FieldDecl *array_starting_run(CallExpr *call, Expr *argument) {
    const FunctionDecl *callee = call->getDirectCallee();
    FieldDecl *field = callee && argument->getType()->isPointerType() ? field_behind(argument) : nullptr;
    if (!field || !field->getType()->isArrayType() ||
        !(callee->getBuiltinID() ||
          callee->getASTContext().getSourceManager().isInSystemHeader(callee->getLocation())))
        return nullptr;
    const auto reckons = [field](const Expr *other) { return reckons_from_record(other, field); };
    return llvm::any_of(call->arguments(), reckons) ? field : nullptr;
}

struct Consumer : ASTConsumer {
    llvm::SmallPtrSet<const FieldDecl *, 32> settled;
    LangOptions &language;
    bool as_asan;

    Consumer(LangOptions &language, bool as_asan) : language(language), as_asan(as_asan) {}

    void release(FieldDecl *field) {
        if (field) settled.insert(field);
        if (field && field->hasAttrs()) remove_annotation(field);
    }

    // A field waits for its first use: laying a record out may draw warnings that clang would not give.
    void visit(Stmt *statement) {
        if (auto *cast = dyn_cast<CastExpr>(statement)) {
            release(array_cast_to_record(cast));
        } else if (auto *call = dyn_cast<CallExpr>(statement)) {
            for (Expr *argument : call->arguments()) release(array_starting_run(call, argument));
        } else if (const auto *member = dyn_cast<MemberExpr>(statement)) {
            auto *field = dyn_cast<FieldDecl>(member->getMemberDecl());
            if (field && settled.insert(field).second && is_or_ends_in_array(field)) annotate_field(field);
        }
    }

    void annotate_fields(const Decl *declaration) {
        const ASTContext &context = declaration->getASTContext();
        if (context.getLangOpts().CPlusPlus || context.getDiagnostics().hasUncompilableErrorOccurred())
            return;
        SmallVector<Stmt *> pending{declaration->getBody()};
        while (!pending.empty()) {
            Stmt *statement = pending.pop_back_val();
            if (!statement) continue;
            visit(statement);
            llvm::append_range(pending, statement->children());
        }
    }

    bool HandleTopLevelDecl(DeclGroupRef group) override {
        for (Decl *declaration : group) {
            annotate_if_exempt(declaration, as_asan);
            annotate_fields(declaration);
        }
        return true;
    }

    // The source has seen that ASan is on. Clang is about to choose its passes, and must not. A
    // precompiled header has no passes, and has to record the options that it will be used with.
    void HandleTranslationUnit(ASTContext &context) override {
        if (context.TUKind == TU_Complete) language.Sanitize.set(SanitizerKind::Address, false);
    }
};

struct Action : PluginASTAction {
    bool as_asan = false;

    std::unique_ptr<ASTConsumer> CreateASTConsumer(CompilerInstance &compiler, StringRef /*file*/) override {
        return std::make_unique<Consumer>(compiler.getLangOpts(), as_asan);
    }

    bool ParseArgs(const CompilerInstance & /*compiler*/,
                   const std::vector<std::string> &arguments) override {
        as_asan = llvm::is_contained(arguments, AS_ASAN_ARGUMENT);
        return true;
    }

    ActionType getActionType() override {
        return AddBeforeMainAction;
    }
};

// NOLINTNEXTLINE(cert-err58-cpp): this is how clang learns of a plugin
const FrontendPluginRegistry::Add<Action> registration("msafe", "Front-end facts for msafe");

} // namespace
