#include "jit/runtime/machine_code.hpp"

#include "base/settings/log.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cmath>
#include <cstdio>
#include <cstring>

namespace scoria::jit {
namespace {

template <typename Signature>
uint64_t addressOf(Signature* function) {
    return reinterpret_cast<uint64_t>(function);
}

/// In the order of kImportNames.
void fillImports(BlobHeader& header) {
    const uint64_t imports[] = {addressOf<double(double, double, double)>(fma)};
    static_assert(sizeof(imports) == sizeof(header.imports));
    std::memcpy(header.imports, imports, sizeof(imports));
}

Pages mapExecutable(const BlobHeader& header, std::span<const std::byte> rest) {
    return Pages::executable(std::as_bytes(std::span(&header, 1)), rest);
}

} // namespace

bool MachineCode::isAllowed() {
    static const bool allowed = [] {
        if (mapExecutable({}, {})) {
            return true;
        }
        if (errno == ENOMEM) {
            // That may pass, so the next call asks again.
            throw std::bad_alloc();
        }
        logLine(std::string("interpreting all code, which is slow: no executable memory: ") + std::strerror(errno));
        return false;
    }();
    return allowed;
}

std::unique_ptr<MachineCode> MachineCode::load(std::vector<std::byte> blob) {
    BlobHeader header;
    if (blob.size() < sizeof(header) || !isAllowed()) {
        return nullptr;
    }
    std::memcpy(&header, blob.data(), sizeof(header));
    if (header.entryOffset < sizeof(header) || header.entryOffset >= blob.size()) {
        return nullptr;
    }
    fillImports(header);
    std::unique_ptr<MachineCode> code(new MachineCode(std::move(blob), header));
    return code->pages_ ? std::move(code) : nullptr;
}

MachineCode::MachineCode(std::vector<std::byte> blob, const BlobHeader& header)
    : blob_(std::move(blob)), pages_(mapExecutable(header, std::span(blob_).subspan(sizeof(header)))),
      entry_(reinterpret_cast<RoutineEntry>(reinterpret_cast<uintptr_t>(pages_.address()) + header.entryOffset)),
      memory_(header.memory) {}

void MachineCode::describeForPerf(std::string_view name) const {
    const std::string path = "/tmp/perf-" + std::to_string(getpid()) + ".map";
    const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC | O_NOFOLLOW, 0600);
    if (file >= 0) {
        dprintf(file, "%zx %zx %.*s\n", reinterpret_cast<size_t>(pages_.address()), blob_.size(),
                static_cast<int>(name.size()), name.data());
        close(file);
    }
}

} // namespace scoria::jit
