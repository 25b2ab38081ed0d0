// Keeps the shaders that deqp-vk compiles from one run to the next. deqp-vk's cache file survives neither two writers
// nor a kill, so each process gets a private copy, and only the whole entries that it adds go back, under a lock.
#pragma once

#include <cstdint>
#include <string>

namespace scoria::cts {

class ShaderCacheCopy {
public:
    // Copies `sharedPath`, which need not exist yet, to `privatePath`.
    ShaderCacheCopy(std::string sharedPath, std::string privatePath);

    // Call when the process that used the copy has ended.
    void shareNewEntries() const;

private:
    std::string sharedPath_;
    std::string privatePath_;
    uint64_t copiedBytes_;
};

} // namespace scoria::cts
