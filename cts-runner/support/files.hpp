// Files and folders. Every failure throws, with the path and the system's reason.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace scoria::cts {

// An open file that child processes do not inherit.
class File {
public:
    // `flags` are those of open(2).
    File(std::string path, int flags);
    File(const File&) = delete;
    File& operator=(const File&) = delete;
    ~File();

    // These return fewer bytes than asked for only at the end of the file.
    std::string read(size_t maxBytes);
    std::string readAt(uint64_t offset, size_t maxBytes);
    std::string readToEnd();

    void write(std::string_view bytes);
    uint64_t size() const;
    void truncate(uint64_t size);

    // The lock excludes other File objects, in any process, until this one is closed.
    void lock();
    bool tryLock();

private:
    std::string path_;
    int descriptor_;
};

// A buffered file that appears under its name only at commit(), so a reader never sees a part of it.
class AtomicFile {
public:
    explicit AtomicFile(const std::string& path);

    void write(std::string_view text);
    void commit();

private:
    std::string path_;
    File file_;
    std::string buffer_;
};

std::string readFile(const std::string& path);
void writeFile(const std::string& path, std::string_view bytes);
bool pathExists(const std::string& path);
bool isFolder(const std::string& path);
bool isSameFile(const std::string& a, const std::string& b);
// The names in a folder, and none if there is no such folder.
std::vector<std::string> listFolder(const std::string& path);
void createFolder(const std::string& path);
void removeRecursively(const std::string& path);
void renameFile(const std::string& from, const std::string& to);
void copyFile(const std::string& from, const std::string& to);
std::string absolutePath(const std::string& path);
std::string canonicalPath(const std::string& path);
std::string fileName(const std::string& path);
std::string parentFolder(const std::string& path);
// `path` as seen from the folder that holds `file`.
std::string besideFile(const std::string& file, const std::string& path);

} // namespace scoria::cts
