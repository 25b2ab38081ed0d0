// A private, empty folder that is removed with all that it holds.
#pragma once

#include <catch2/catch.hpp>

#include <filesystem>

namespace scoria::test {

class TemporaryFolder {
public:
    TemporaryFolder() : path_(std::filesystem::temp_directory_path() / "scoria-XXXXXX") {
        REQUIRE(mkdtemp(path_.data()) != nullptr);
    }
    ~TemporaryFolder() { std::filesystem::remove_all(path_); }

    [[nodiscard]] const std::string& path() const { return path_; }

private:
    std::string path_;
};

} // namespace scoria::test
