#include "jit/compiler/code_generator.hpp"

#include "jit/compiler/abandon.hpp"

#include <llvm-c/Support.h>
#include <llvm-c/Target.h>
#include <llvm/IR/LegacyPassManager.h>
#include <llvm/IR/Module.h>
#include <llvm/IR/Verifier.h>
#include <llvm/MC/TargetRegistry.h>
#include <llvm/Support/ErrorHandling.h>
#include <llvm/Target/TargetMachine.h>
#include <llvm/Transforms/Scalar.h>
#include <llvm/Transforms/Utils.h>
#include <llvm/Transforms/Utils/Cloning.h>

#include <stdexcept>

namespace scoria::compiler {
namespace {

constexpr bool kIsArm64 = kArchitecture == Architecture::Arm64;
constexpr const char* kTriple = kIsArm64 ? "aarch64-unknown-linux-gnu" : "x86_64-unknown-linux-gnu";

/// Code is the same on every CPU of a level, so that one cache serves them all.
const char* cpuOf(const Target& target) {
    return kIsArm64 ? "generic" : forVectorWidth(target, "x86-64", "x86-64-v3", "x86-64-v4");
}

const llvm::Target* initializeTarget() {
    // LLVM would abort when malloc fails.
    llvm::install_bad_alloc_error_handler([](void*, const char*, bool) { throw std::bad_alloc(); });
    // This copy of LLVM is the driver's alone, and so are its options. These passes take time and gain nothing: the IR
    // has its own order and hoisting, and a constant is best left as the memory operand of its user. Store
    // merging and the flattening of store chains are worse: each takes minutes over a few hundred stores in a row.
    std::vector<const char*> options = {"scoria",
                                        "-disable-lsr",
                                        "-enable-misched=false",
                                        "-disable-machine-licm",
                                        "-combiner-store-merging=false",
                                        "-combiner-tokenfactor-inline-limit=16"};
#if defined(__aarch64__)
    LLVMInitializeAArch64TargetInfo();
    LLVMInitializeAArch64Target();
    LLVMInitializeAArch64TargetMC();
    LLVMInitializeAArch64AsmPrinter();
    options.push_back("-aarch64-enable-mcr=false");
#else
    LLVMInitializeX86TargetInfo();
    LLVMInitializeX86Target();
    LLVMInitializeX86TargetMC();
    LLVMInitializeX86AsmPrinter();
    options.insert(options.end(), {"-x86-cmov-converter=false", "-x86-machine-combiner=false"});
#endif
    LLVMParseCommandLineOptions(static_cast<int>(options.size()), options.data(), nullptr);
    std::string error;
    return llvm::TargetRegistry::lookupTarget(kTriple, error);
}

void describeTarget(llvm::Module& module, const llvm::TargetMachine& machine) {
    module.setTargetTriple(kTriple);
    module.setDataLayout(machine.createDataLayout());
    for (llvm::Function& function : module) {
        if (!function.isDeclaration()) {
            function.addFnAttr(llvm::Attribute::NoUnwind);
            function.addFnAttr("prefer-vector-width", "512");
            function.addFnAttr("min-legal-vector-width", "512");
        }
    }
}

std::string runPasses(llvm::Module& module, llvm::TargetMachine& machine, Output output) {
    llvm::SmallString<0> code;
    llvm::raw_svector_ostream stream(code);
    useOrAbandon(std::make_unique<llvm::legacy::PassManager>(), [&](llvm::legacy::PassManager& passes) {
        passes.add(llvm::createPromoteMemoryToRegisterPass());
        passes.add(llvm::createDeadCodeEliminationPass());
        const auto fileType =
            output == Output::Object ? llvm::CodeGenFileType::ObjectFile : llvm::CodeGenFileType::AssemblyFile;
        if (machine.addPassesToEmitFile(passes, stream, nullptr, fileType)) {
            throw std::runtime_error(std::string("LLVM cannot generate code for ") + kTriple);
        }
        passes.run(module);
    });
    return std::string(code);
}

} // namespace

std::string generateCode(LLVMModuleRef moduleRef, Target target, Output output) {
    static const llvm::Target* const backEnd = initializeTarget();
    llvm::TargetOptions options;
    options.AllowFPOpFusion = llvm::FPOpFusion::Strict;
    std::unique_ptr<llvm::TargetMachine> owned(backEnd->createTargetMachine(
        kTriple, cpuOf(target), "", options, llvm::Reloc::PIC_, llvm::CodeModel::Small, llvm::CodeGenOptLevel::Less));
    return useOrAbandon(std::move(owned), [&](llvm::TargetMachine& machine) {
        const auto generate = [&](llvm::Module& module) {
            describeTarget(module, machine);
            std::string problems;
            llvm::raw_string_ostream problemStream(problems);
            if (llvm::verifyModule(module, &problemStream)) {
                throw std::runtime_error(problems);
            }
            return runPasses(module, machine, output);
        };
        llvm::Module& original = *llvm::unwrap(moduleRef);
        return output == Output::Assembly ? useOrAbandon(llvm::CloneModule(original), generate) : generate(original);
    });
}

} // namespace scoria::compiler
