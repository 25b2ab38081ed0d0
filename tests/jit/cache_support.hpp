// A folder to cache in, and a small routine to cache.
#pragma once

#include "support.hpp"

#include "jit/ir/builder.hpp"

#include <filesystem>

namespace scoria::test {

namespace fs = std::filesystem;

class TemporaryFolder {
public:
    TemporaryFolder() : path_(fs::temp_directory_path() / "scoria-XXXXXX") {
        REQUIRE(mkdtemp(path_.data()) != nullptr);
    }
    ~TemporaryFolder() { fs::remove_all(path_); }

    [[nodiscard]] const std::string& path() const { return path_; }

private:
    std::string path_;
};

inline const auto numbering = [] {
    ir::Builder b("numbering");
    b.store({b.argument(1), b.lane() * 4}, b.lane() + 100);
    return b.finish();
};

inline void runAndCheck(jit::Routine& routine, uint32_t batchCount = 1) {
    jit::Scratch scratch;
    uint32_t numbers[16] = {};
    routine.run(nullptr, numbers, batchCount, scratch);
    CHECK(numbers[15] == 115);
}

} // namespace scoria::test
