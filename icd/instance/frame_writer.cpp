#include "icd/instance/frame_writer.hpp"

#include "base/platform/shared_library.hpp"
#include "scoria/surface.hpp"
#include "src/inspect/inspector.hpp"

#include <png.h>

#include <algorithm>
#include <atomic>
#include <cstdio>
#include <filesystem>
#include <utility>
#include <vector>

namespace scoria {
namespace {

constexpr size_t kNumberDigits = 6;

struct Png {
    SharedLibrary library{"libpng16.so.16"};
    SCORIA_IMPORT(library, png_image_write_to_memory);
};

/// Alpha is left out, as on an opaque window: most applications leave it at whatever blending made of it.
std::vector<std::byte> withoutAlpha(const Surface& frame) {
    std::vector<std::byte> pixels(size_t{frame.width} * frame.height * 3);
    std::byte* to = pixels.data();
    for (uint32_t y = 0; y < frame.height; ++y) {
        const std::byte* row = frame.row(y, 0);
        for (size_t x = 0; x < frame.width; ++x) {
            to = std::copy_n(row + x * 4, 3, to);
        }
    }
    return pixels;
}

std::vector<std::byte> encode(const Surface& frame) {
    const bool isBlueFirst = frame.format == VK_FORMAT_B8G8R8A8_UNORM || frame.format == VK_FORMAT_B8G8R8A8_SRGB;
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = frame.width,
                       .height = frame.height,
                       .format = isBlueFirst ? PNG_FORMAT_BGR : PNG_FORMAT_RGB,
                       .flags = PNG_IMAGE_FLAG_FAST};
    png_alloc_size_t sizeBytes = PNG_IMAGE_PNG_SIZE_MAX(image);
    std::vector<std::byte> file(sizeBytes);
    const std::vector<std::byte> pixels = withoutAlpha(frame);
    if (imported<Png>().png_image_write_to_memory(&image, file.data(), &sizeBytes, 0, pixels.data(), 0, nullptr) == 0) {
        throw std::runtime_error(image.message);
    }
    file.resize(sizeBytes);
    return file;
}

std::string fileName(uint64_t number) {
    const std::string digits = std::to_string(number);
    return "frame-" + std::string(kNumberDigits - std::min(kNumberDigits, digits.size()), '0') + digits + ".png";
}

/// False if the file exists. One that cannot be finished is removed.
bool createFile(const std::string& path, const std::vector<std::byte>& bytes) {
    std::FILE* file = std::fopen(path.c_str(), "wbxe");
    if (file == nullptr) {
        if (errno == EEXIST) {
            return false;
        }
        throw std::system_error(errno, std::generic_category());
    }
    const bool isWritten = std::fwrite(bytes.data(), 1, bytes.size(), file) == bytes.size();
    if (std::fclose(file) != 0 || !isWritten) {
        const int reason = errno;
        std::remove(path.c_str());
        throw std::system_error(reason, std::generic_category());
    }
    return true;
}

/// A program may create many instances, and each has a writer.
bool isFirstFailure(const std::string& folder) {
    static std::atomic<size_t> lastFailed = 0;
    const size_t hash = std::hash<std::string>()(folder);
    return lastFailed.exchange(hash) != hash;
}

} // namespace

FrameWriter::FrameWriter(std::string folder, const void* instance) : folder_(std::move(folder)), instance_(instance) {}

void FrameWriter::write(const Surface& frame) {
    if (Inspector* inspector = Inspector::get()) {
        inspector->noteProgress(instance_, records::Progress::DidWork);
    }
    const std::scoped_lock lock(mutex_);
    if (folder_.empty()) {
        return;
    }
    try {
        writeNextFile(frame);
    } catch (const std::exception& error) {
        const std::string folder = std::exchange(folder_, "");
        if (isFirstFailure(folder)) {
            throw std::runtime_error("SCORIA_FRAMES: cannot write to '" + folder + "': " + error.what() +
                                     "; no more frames will be saved");
        }
    }
}

void FrameWriter::writeNextFile(const Surface& frame) {
    std::error_code error;
    std::filesystem::create_directories(folder_, error);
    if (error) {
        throw std::system_error(error);
    }
    const std::vector<std::byte> file = encode(frame);
    while (!createFile(folder_ + "/" + fileName(nextNumber_), file)) {
        ++nextNumber_;
    }
    if (Inspector* inspector = Inspector::get(); inspector != nullptr && inspector->settings().history) {
        const std::unique_lock turn = inspector->takeTurn();
        inspector->save(records::Source::Presented, {.surface = frame, .order = nextNumber_});
    }
    ++nextNumber_;
}

} // namespace scoria
