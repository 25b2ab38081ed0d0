// The kernel's dma-bufs. Its udmabuf device makes one from the pages of a sealed memory file.
#pragma once

#include "base/platform/file_descriptor.hpp"

#include <cstddef>
#include <optional>

namespace scoria {

/// Whether this process may make them. It is asked once.
bool kernelOffersDmaBuffers();

/// `sizeBytes` must be whole pages. Throws Error if the kernel refuses.
FileDescriptor createDmaBuffer(int memoryFile, size_t sizeBytes);

/// Nothing if the file is no dma-buf.
std::optional<size_t> sizeOfDmaBuffer(int descriptor);

} // namespace scoria
