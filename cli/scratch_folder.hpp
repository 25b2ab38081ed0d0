// A new hidden folder that only this user can enter. It is removed, with all it holds, when the object goes.
#pragma once

#include <string>

namespace scoria::cli {

class ScratchFolder {
public:
    /// In the system's temporary folder.
    ScratchFolder();
    /// Creates `parent` too, if need be. Throws if it cannot.
    explicit ScratchFolder(const std::string& parent);
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;
    ~ScratchFolder();

    /// Absolute.
    [[nodiscard]] const std::string& path() const { return path_; }

private:
    std::string path_;
};

} // namespace scoria::cli
