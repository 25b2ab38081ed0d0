// A blob in executable memory.
#pragma once

#include "base/platform/fresh_code.hpp"
#include "base/platform/pages.hpp"
#include "jit/contract/executable.hpp"

#include <memory>
#include <span>
#include <vector>

namespace scoria::jit {

class MachineCode final : public Executable {
public:
    /// Null if the blob is malformed, or if the system refuses executable memory.
    static std::unique_ptr<MachineCode> load(std::span<const std::byte> blob);
    /// Gives one warning if not.
    static bool isAllowed();

    [[nodiscard]] size_t memoryBytes(uint32_t batchCount) const override {
        return header_.memory.bytesPerCall + size_t{header_.memory.bytesPerBatch} * batchCount;
    }
    uint64_t run(const void* argument0, const void* argument1, uint32_t batchCount, std::byte* memory,
                 const StopFlag& stopFlag) const override;
    /// As load() was given it.
    [[nodiscard]] std::vector<std::byte> blob() const;

    /// Lists the code in the file where `perf` looks for the names of generated functions.
    void describeForPerf(std::string_view name) const;

private:
    MachineCode(std::span<const std::byte> blob, const BlobHeader& header);

    BlobHeader header_; ///< Without its imports.
    size_t sizeBytes_;
    Pages pages_;
    FreshCode freshCode_;
};

} // namespace scoria::jit
