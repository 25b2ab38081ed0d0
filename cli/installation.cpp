#include "cli/installation.hpp"

#include <sys/auxv.h>

#include <cstdio>
#include <filesystem>
#include <stdexcept>

namespace scoria::cli {
namespace {

namespace fs = std::filesystem;

fs::path ownFolder() {
    std::error_code error;
    const fs::path program = fs::canonical("/proc/self/exe", error);
    // A chroot often has no /proc.
    return (error ? fs::canonical(reinterpret_cast<const char*>(getauxval(AT_EXECFN))) : program).parent_path();
}

/// A build has all its files in one folder.
std::string findFile(const char* name, const char* installedFolder) {
    const fs::path built = ownFolder();
    const fs::path installed = (built / installedFolder).lexically_normal();
    for (const fs::path& folder : {built, installed}) {
        if (fs::exists(folder / name)) {
            return folder / name;
        }
    }
    throw std::runtime_error(std::string("there is no ") + name + " in " + built.string() + " or " +
                             installed.string() + "; build or install Scoria again");
}

} // namespace

void printVersion(const char* tool) {
    std::printf("%s %s\n", tool, SCORIA_VERSION);
}

std::string findManifest() {
    return findFile("scoria_icd.json", SCORIA_DATA_FOLDER "/vulkan/icd.d");
}

std::string findLibrary(const char* name) {
    return findFile(name, SCORIA_LIBRARY_FOLDER);
}

std::string findHelperProgram(const char* name) {
    return findFile(name, SCORIA_HELPER_FOLDER);
}

} // namespace scoria::cli
