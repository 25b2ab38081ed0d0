#include "jit/runtime/disk_cache.hpp"

#include "base/platform/file_descriptor.hpp"
#include "base/settings/log.hpp"
#include "base/settings/settings.hpp"
#include "jit/runtime/code_record.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cinttypes>
#include <cstdio>
#include <cstring>
#include <memory>

namespace scoria::jit {
namespace {

constexpr std::string_view kSuffix = ".scoria";
constexpr size_t kKeyDigits = 32;
constexpr const char* kSecretName = "secret";

/// Gives nothing unless the file is open, and only this user can write it.
std::optional<struct stat> privateStatus(const FileDescriptor& file) {
    struct stat status = {};
    const bool isPrivate =
        fstat(file.get(), &status) == 0 && status.st_uid == geteuid() && (status.st_mode & (S_IWGRP | S_IWOTH)) == 0;
    return isPrivate ? std::optional(status) : std::nullopt;
}

int openFolder(const std::string& path) {
    return path.empty() ? -1 : open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
}

bool isUsable(const FileDescriptor& folder, const std::string& path) {
    if (folder.get() < 0) {
        return false;
    }
    const bool isPrivate = privateStatus(folder).has_value();
    static std::atomic_flag hasWarned;
    if (!isPrivate && !hasWarned.test_and_set()) {
        logLine("not using the cache folder " + path + ", as another user owns it or can write to it");
    }
    return isPrivate;
}

/// Gives the first error, or zero.
int makeFolders(const std::string& path) {
    int error = 0;
    for (size_t end = 0; end != std::string::npos;) {
        end = path.find('/', end + 1);
        if (mkdir(path.substr(0, end).c_str(), 0700) != 0 && errno != EEXIST && error == 0) {
            error = errno;
        }
    }
    return error;
}

void warnOfUnwritable(const std::string& path, int error) {
    static std::atomic_flag hasWarned;
    if (!hasWarned.test_and_set()) {
        logLine("cannot write to the cache folder " + path + ": " + std::strerror(error) +
                "; set SCORIA_CACHE to another folder, or to off");
    }
}

/// Gives the error, or zero.
int writeWhole(const FileDescriptor& folder, const std::string& name, std::span<const std::byte> contents) {
    const FileDescriptor file(openat(folder.get(), name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600));
    const ssize_t written = file.get() < 0 ? -1 : write(file.get(), contents.data(), contents.size());
    return written < 0 ? errno : written < std::ssize(contents) ? ENOSPC : 0;
}

std::string fileName(const Hash& key) {
    char digits[kKeyDigits + 1];
    std::snprintf(digits, sizeof(digits), "%016" PRIx64 "%016" PRIx64, key.high, key.low);
    return digits + std::string(kSuffix);
}

/// Entries, and the temporary files of writers that were killed. The folder may hold other files, which stay.
bool isOurs(std::string_view name) {
    return name.size() > kKeyDigits && name.substr(kKeyDigits).starts_with(kSuffix);
}

void trim(const FileDescriptor& folder, uint64_t capBytes) {
    struct File {
        std::pair<time_t, long> used;
        uint64_t bytes;
        std::string name;
    };
    std::vector<File> files;
    const std::unique_ptr<DIR, int (*)(DIR*)> listing(fdopendir(fcntl(folder.get(), F_DUPFD_CLOEXEC, 0)), closedir);
    while (const dirent* entry = listing ? readdir(listing.get()) : nullptr) {
        struct stat status = {};
        if (isOurs(entry->d_name) && fstatat(folder.get(), entry->d_name, &status, AT_SYMLINK_NOFOLLOW) == 0) {
            files.push_back({{status.st_mtim.tv_sec, status.st_mtim.tv_nsec},
                             static_cast<uint64_t>(status.st_size),
                             entry->d_name});
        }
    }
    std::sort(files.begin(), files.end(), [](const File& a, const File& b) { return a.used > b.used; });
    uint64_t totalBytes = 0;
    for (const File& file : files) {
        totalBytes += file.bytes;
        if (totalBytes > capBytes) {
            unlinkat(folder.get(), file.name.c_str(), 0);
        }
    }
}

std::optional<Secret> readSecret(const FileDescriptor& folder) {
    const FileDescriptor file(openat(folder.get(), kSecretName, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK));
    const std::optional<struct stat> status = privateStatus(file);
    Secret secret = {};
    const bool isWhole = status && (status->st_mode & (S_IRGRP | S_IROTH)) == 0 &&
                         read(file.get(), secret.data(), secret.size()) == std::ssize(secret);
    // A power cut can leave a new file with its size but not its contents.
    return isWhole && secret != Secret{} ? std::optional(secret) : std::nullopt;
}

void createSecret(const FileDescriptor& folder, const Secret& secret) {
    const int at = folder.get();
    const std::string temporary = kSecretName + ("." + std::to_string(gettid()));
    unlinkat(at, temporary.c_str(), 0);
    const FileDescriptor file(openat(at, temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600));
    // A link never replaces a file, so processes that start at once agree on the first one's secret.
    if (write(file.get(), secret.data(), secret.size()) == std::ssize(secret) &&
        linkat(at, temporary.c_str(), at, kSecretName, 0) != 0 && !readSecret(folder)) {
        renameat(at, temporary.c_str(), at, kSecretName);
    }
    unlinkat(at, temporary.c_str(), 0);
}

} // namespace

DiskCache::DiskCache(std::string folder, uint64_t capBytes) : folder_(std::move(folder)), capBytes_(capBytes) {}

std::optional<std::vector<std::byte>> DiskCache::find(const Hash& key) const {
    const FileDescriptor folder(openFolder(folder_));
    if (!isUsable(folder, folder_)) {
        return std::nullopt;
    }
    const FileDescriptor file(
        openat(folder.get(), fileName(key).c_str(), O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK));
    const std::optional<struct stat> status = privateStatus(file);
    if (!status || static_cast<uint64_t>(status->st_size) > capBytes_) {
        return std::nullopt;
    }
    std::vector<std::byte> contents(static_cast<size_t>(status->st_size));
    if (read(file.get(), contents.data(), contents.size()) != status->st_size) {
        return std::nullopt;
    }
    std::span<const std::byte> data = contents;
    const std::optional<CodeRecord> record = CodeRecord::take(data, CodeSeal::checksum());
    if (!record || record->key != key) {
        return std::nullopt;
    }
    futimens(file.get(), nullptr);
    return std::vector(record->code.begin(), record->code.end());
}

void DiskCache::add(const Hash& key, std::span<const std::byte> code) const {
    if (folder_.empty()) {
        return;
    }
    const int creationError = makeFolders(folder_);
    const FileDescriptor folder(openFolder(folder_));
    if (folder.get() < 0) {
        warnOfUnwritable(folder_, errno == ENOENT && creationError != 0 ? creationError : errno);
    }
    if (!isUsable(folder, folder_)) {
        return;
    }
    std::vector<std::byte> contents;
    CodeRecord{key, code}.appendTo(contents, CodeSeal::checksum());
    const std::string name = fileName(key);
    const std::string temporary = name + "." + std::to_string(gettid());
    const int error = writeWhole(folder, temporary, contents);
    if (error != 0 || renameat(folder.get(), temporary.c_str(), folder.get(), name.c_str()) != 0) {
        unlinkat(folder.get(), temporary.c_str(), 0);
    }
    // A thread with the same id, killed earlier or in another container, may have had the name.
    if (error != 0 && error != EEXIST) {
        warnOfUnwritable(folder_, error);
    }
    // Keys are random, so this lists the folder about once for each 64th of the cap that any process writes.
    if (key.high % (capBytes_ / 64 + 1) < contents.size()) {
        trim(folder, capBytes_);
    }
}

std::optional<Secret> DiskCache::secret(IfMissing ifMissing) const {
    const bool mayCreate = ifMissing == IfMissing::Create && !folder_.empty();
    if (mayCreate) {
        makeFolders(folder_);
    }
    const FileDescriptor folder(openFolder(folder_));
    if (!isUsable(folder, folder_)) {
        return std::nullopt;
    }
    if (const std::optional<Secret> kept = readSecret(folder); kept || !mayCreate) {
        return kept;
    }
    if (const std::optional<Secret> fresh = randomSecret()) {
        createSecret(folder, *fresh);
    }
    return readSecret(folder);
}

} // namespace scoria::jit
