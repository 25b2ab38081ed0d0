#include "cli/scratch_folder.hpp"

#include <cerrno>
#include <cstdlib>
#include <filesystem>

namespace scoria::cli {
namespace {

namespace fs = std::filesystem;

std::string temporaryFolder() {
    const char* folder = std::getenv("TMPDIR");
    return folder != nullptr && *folder != '\0' ? folder : "/tmp";
}

} // namespace

ScratchFolder::ScratchFolder() : ScratchFolder(temporaryFolder()) {}

ScratchFolder::ScratchFolder(const std::string& parent) : path_(fs::absolute(parent) / ".scoria-XXXXXX") {
    std::error_code error;
    fs::create_directories(parent, error);
    if (!error && mkdtemp(path_.data()) == nullptr) {
        error.assign(errno, std::generic_category());
    }
    if (error) {
        throw std::system_error(error, "cannot write to the folder " + parent);
    }
}

ScratchFolder::~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
}

} // namespace scoria::cli
