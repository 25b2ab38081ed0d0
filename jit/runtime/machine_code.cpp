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
BlobHeader withImports(BlobHeader header) {
    const uint64_t imports[] = {addressOf<double(double, double, double)>(fma)};
    static_assert(sizeof(imports) == sizeof(header.imports));
    std::memcpy(header.imports, imports, sizeof(imports));
    return header;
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
        logLine(std::string("using a slower tier for all code: no executable memory: ") + std::strerror(errno));
        return false;
    }();
    return allowed;
}

std::unique_ptr<MachineCode> MachineCode::load(std::span<const std::byte> blob) {
    BlobHeader header;
    if (blob.size() < sizeof(header) || !isAllowed()) {
        return nullptr;
    }
    std::memcpy(&header, blob.data(), sizeof(header));
    if (header.entryOffset < sizeof(header) || header.entryOffset >= blob.size()) {
        return nullptr;
    }
    std::unique_ptr<MachineCode> code(new MachineCode(blob, header));
    return code->pages_ ? std::move(code) : nullptr;
}

MachineCode::MachineCode(std::span<const std::byte> blob, const BlobHeader& header)
    : header_(header), sizeBytes_(blob.size()),
      pages_(mapExecutable(withImports(header), blob.subspan(sizeof(header)))) {}

uint64_t MachineCode::run(const void* argument0, const void* argument1, uint32_t batchCount, std::byte* memory,
                          const StopFlag& stopFlag) const {
    const auto entry =
        reinterpret_cast<RoutineEntry>(reinterpret_cast<uintptr_t>(pages_.address()) + header_.entryOffset);
    freshCode_.prepareThisThread();
    return entry(argument0, argument1, batchCount, memory, &stopFlag);
}

std::vector<std::byte> MachineCode::blob() const {
    std::vector<std::byte> bytes(pages_.address(), pages_.address() + sizeBytes_);
    std::memcpy(bytes.data(), &header_, sizeof(header_));
    return bytes;
}

void MachineCode::describeForPerf(std::string_view name) const {
    const std::string path = "/tmp/perf-" + std::to_string(getpid()) + ".map";
    const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC | O_NOFOLLOW, 0600);
    if (file >= 0) {
        dprintf(file, "%zx %zx %.*s\n", reinterpret_cast<size_t>(pages_.address()), sizeBytes_,
                static_cast<int>(name.size()), name.data());
        close(file);
    }
}

} // namespace scoria::jit
