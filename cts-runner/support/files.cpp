#include "cts-runner/support/files.hpp"

#include "cts-runner/support/error.hpp"

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <fcntl.h>
#include <filesystem>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

namespace scoria::cts {
namespace {

namespace fs = std::filesystem;

constexpr size_t kBlockBytes = 1 << 16;
constexpr const char* kPartSuffix = ".part";

[[noreturn]] void failWithErrno(std::string_view action, const std::string& path) {
    fail("cannot {} {}: {}", action, path, std::strerror(errno));
}

void check(const std::error_code& error, std::string_view action, const std::string& path) {
    if (error) {
        fail("cannot {} {}: {}", action, path, error.message());
    }
}

template <typename ReadSome>
std::string readUpTo(size_t maxBytes, const std::string& path, ReadSome readSome) {
    std::string bytes(maxBytes, '\0');
    size_t filled = 0;
    while (filled < maxBytes) {
        const ssize_t count = readSome(bytes.data() + filled, maxBytes - filled, filled);
        if (count < 0) {
            failWithErrno("read", path);
        }
        if (count == 0) {
            break;
        }
        filled += count;
    }
    bytes.resize(filled);
    return bytes;
}

} // namespace

File::File(std::string path, int flags)
    : path_(std::move(path)), descriptor_(open(path_.c_str(), flags | O_CLOEXEC, 0666)) {
    if (descriptor_ < 0) {
        failWithErrno("open", path_);
    }
}

File::~File() {
    close(descriptor_);
}

std::string File::read(size_t maxBytes) {
    return readUpTo(maxBytes, path_, [&](char* to, size_t count, size_t) { return ::read(descriptor_, to, count); });
}

std::string File::readAt(uint64_t offset, size_t maxBytes) {
    return readUpTo(maxBytes, path_, [&](char* to, size_t count, size_t filled) {
        return pread(descriptor_, to, count, static_cast<off_t>(offset + filled));
    });
}

std::string File::readToEnd() {
    std::string bytes;
    for (std::string block = read(kBlockBytes); !block.empty(); block = read(kBlockBytes)) {
        bytes += block;
    }
    return bytes;
}

void File::write(std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
        if (count < 0) {
            failWithErrno("write", path_);
        }
        bytes.remove_prefix(count);
    }
}

uint64_t File::size() const {
    struct stat status{};
    if (fstat(descriptor_, &status) != 0) {
        failWithErrno("measure", path_);
    }
    return status.st_size;
}

void File::truncate(uint64_t size) {
    if (ftruncate(descriptor_, static_cast<off_t>(size)) != 0) {
        failWithErrno("shorten", path_);
    }
}

void File::lock() {
    if (flock(descriptor_, LOCK_EX) != 0) {
        failWithErrno("lock", path_);
    }
}

bool File::tryLock() {
    const bool locked = flock(descriptor_, LOCK_EX | LOCK_NB) == 0;
    if (!locked && errno != EWOULDBLOCK) {
        failWithErrno("lock", path_);
    }
    return locked;
}

AtomicFile::AtomicFile(const std::string& path)
    : path_(path), file_(path + kPartSuffix, O_WRONLY | O_CREAT | O_TRUNC) {}

void AtomicFile::write(std::string_view text) {
    buffer_ += text;
    if (buffer_.size() >= kBlockBytes) {
        file_.write(buffer_);
        buffer_.clear();
    }
}

void AtomicFile::commit() {
    file_.write(buffer_);
    renameFile(path_ + kPartSuffix, path_);
}

std::string readFile(const std::string& path) {
    return File(path, O_RDONLY).readToEnd();
}

void writeFile(const std::string& path, std::string_view bytes) {
    AtomicFile file(path);
    file.write(bytes);
    file.commit();
}

bool pathExists(const std::string& path) {
    return access(path.c_str(), F_OK) == 0;
}

bool isFolder(const std::string& path) {
    std::error_code ignored;
    return fs::is_directory(path, ignored);
}

bool isSameFile(const std::string& a, const std::string& b) {
    std::error_code ignored;
    return fs::equivalent(a, b, ignored);
}

std::vector<std::string> listFolder(const std::string& path) {
    std::vector<std::string> names;
    std::error_code ignored;
    for (const fs::directory_entry& entry : fs::directory_iterator(path, ignored)) {
        names.push_back(entry.path().filename());
    }
    return names;
}

void createFolder(const std::string& path) {
    std::error_code error;
    fs::create_directories(path, error);
    check(error, "create the folder", path);
}

void removeRecursively(const std::string& path) {
    std::error_code error;
    fs::remove_all(path, error);
    check(error, "remove", path);
}

void renameFile(const std::string& from, const std::string& to) {
    if (std::rename(from.c_str(), to.c_str()) != 0) {
        failWithErrno("write", to);
    }
}

void copyFile(const std::string& from, const std::string& to) {
    std::error_code error;
    fs::copy_file(from, to, fs::copy_options::overwrite_existing, error);
    check(error, "copy " + from + " to", to);
}

std::string absolutePath(const std::string& path) {
    return fs::absolute(path);
}

std::string canonicalPath(const std::string& path) {
    std::error_code error;
    const fs::path canonical = fs::canonical(path, error);
    check(error, "find", path);
    return canonical;
}

std::string fileName(const std::string& path) {
    return fs::path(path).filename();
}

std::string parentFolder(const std::string& path) {
    return fs::path(path).parent_path();
}

std::string besideFile(const std::string& file, const std::string& path) {
    return fs::path(file).parent_path() / path;
}

} // namespace scoria::cts
