// A blob in executable memory.
#pragma once

#include "base/platform/pages.hpp"
#include "jit/contract/code_blob.hpp"

#include <memory>
#include <span>
#include <vector>

namespace scoria::jit {

class MachineCode {
public:
    /// Null if the blob is malformed, or if the system refuses executable memory.
    static std::unique_ptr<MachineCode> load(std::vector<std::byte> blob);
    /// Gives one warning if not.
    static bool isAllowed();

    [[nodiscard]] RoutineEntry entry() const { return entry_; }
    [[nodiscard]] size_t memoryBytes(uint32_t batchCount) const {
        return memory_.bytesPerCall + size_t{memory_.bytesPerBatch} * batchCount;
    }
    [[nodiscard]] std::span<const std::byte> blob() const { return blob_; }

    /// Lists the code in the file where `perf` looks for the names of generated functions.
    void describeForPerf(std::string_view name) const;

private:
    MachineCode(std::vector<std::byte> blob, const BlobHeader& header);

    std::vector<std::byte> blob_;
    Pages pages_;
    RoutineEntry entry_;
    MemoryNeeds memory_;
};

} // namespace scoria::jit
