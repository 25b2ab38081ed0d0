#include "run/images/image_files.hpp"

#include "common/picture.hpp"

#include <algorithm>
#include <bit>
#include <cstdio>
#include <cstring>
#include <fstream>

namespace scoria::run {
namespace {

namespace fs = std::filesystem;
using std::to_string;

constexpr std::string_view kNpySignature = "\x93NUMPY";
constexpr uint32_t kMaxSide = 32768;
constexpr size_t kMaxHeaderBytes = 10000; ///< As NumPy has it.

[[noreturn]] void refuse(const fs::path& path, const std::string& cause) {
    throw std::runtime_error("cannot read " + path.string() + ": " + cause);
}

/// Takes the header off the front of `file`. It is a Python dictionary, which comes back with no spaces.
std::string takeNpyHeader(const fs::path& path, std::string_view& file) {
    if (file.starts_with("version ")) {
        refuse(path, "it is a Git LFS pointer; 'git lfs pull' fetches the picture");
    }
    if (!kNpySignature.starts_with(file.substr(0, kNpySignature.size()))) {
        refuse(path, "it is not a NumPy .npy file");
    }
    const size_t sizeOffset = kNpySignature.size() + 2;
    if (file.size() < sizeOffset + sizeof(uint32_t)) {
        refuse(path, file.empty() ? "it is empty" : "it is cut short");
    }
    const size_t sizeBytes = file[kNpySignature.size()] == 1 ? sizeof(uint16_t) : sizeof(uint32_t);
    size_t headerBytes = 0;
    std::memcpy(&headerBytes, file.data() + sizeOffset, sizeBytes);
    file.remove_prefix(sizeOffset + sizeBytes);
    if (headerBytes > std::min(file.size(), kMaxHeaderBytes)) {
        refuse(path, "it is cut short");
    }
    std::string header(file.substr(0, headerBytes));
    file.remove_prefix(headerBytes);
    std::erase(header, ' ');
    std::ranges::replace(header, '"', '\'');
    return header;
}

Samples readNpy(const fs::path& path) {
    const std::string whole = readFile(path);
    std::string_view file = whole;
    const std::string header = takeNpyHeader(path, file);
    const auto from = [&](const char* key) { return header.c_str() + std::min(header.find(key), header.size()); };

    Samples samples = {.channelCount = 1};
    char order = 0;
    char type = 0;
    const bool hasType = std::sscanf(from("'descr'"), "'descr':'%c%c%2u", &order, &type, &samples.sampleBytes) == 3;
    samples.type = static_cast<Samples::Type>(type);
    const bool isNumber = type == 'u' || type == 'i' || (type == 'f' && samples.sampleBytes > 1);
    if (!hasType || order == '>' || !isNumber || !std::has_single_bit(samples.sampleBytes) || samples.sampleBytes > 8) {
        refuse(path, "its samples are not little-endian integers or floats of up to 64 bits");
    }
    if (header.find("'fortran_order':False") == std::string::npos) {
        refuse(path, "it is in Fortran order; save numpy.ascontiguousarray() of it");
    }
    uint32_t fourth = 0;
    const int axisCount = std::sscanf(from("'shape'"), "'shape':(%9u,%9u,%9u,%9u", &samples.height, &samples.width,
                                      &samples.channelCount, &fourth);
    const auto isIn = [](uint32_t count, uint32_t most) { return count >= 1 && count <= most; };
    if (axisCount < 2 || axisCount > 3 || !isIn(samples.height, kMaxSide) || !isIn(samples.width, kMaxSide) ||
        !isIn(samples.channelCount, 4)) {
        refuse(path, "its shape is not (height, width) or (height, width, channels), with up to 4 channels");
    }
    const size_t sizeBytes = size_t{samples.width} * samples.height * samples.channelCount * samples.sampleBytes;
    if (file.size() != sizeBytes) {
        refuse(path, file.size() < sizeBytes ? "it is cut short"
                                             : "it is damaged, as by a copy or a checkout that took it for text");
    }
    samples.bytes = file;
    return samples;
}

std::string encodeNpy(const Samples& samples) {
    constexpr size_t kLeadBytes = 10;
    constexpr size_t kAlignment = 64;
    std::string header = std::string("{'descr': '") + (samples.sampleBytes == 1 ? '|' : '<') +
                         static_cast<char>(samples.type) + to_string(samples.sampleBytes) +
                         "', 'fortran_order': False, 'shape': (" + to_string(samples.height) + ", " +
                         to_string(samples.width) + ", " + to_string(samples.channelCount) + "), }";
    header.append(kAlignment - 1 - (kLeadBytes + header.size()) % kAlignment, ' ').push_back('\n');
    const std::string versionAndSize = {1, 0, static_cast<char>(header.size()), 0};
    return std::string(kNpySignature) + versionAndSize + header + samples.bytes;
}

} // namespace

Samples readSamples(const fs::path& path) {
    if (path.extension() == ".npy") {
        return readNpy(path);
    }
    const harness::Picture picture = harness::readPng(path);
    return {.width = picture.width,
            .height = picture.height,
            .channelCount = 4,
            .bytes = {reinterpret_cast<const char*>(picture.pixels.data()), picture.pixels.size() * 4}};
}

void writeSamples(const Samples& samples, const fs::path& path) {
    if (path.extension() == ".npy") {
        writeFile(path, encodeNpy(samples));
        return;
    }
    harness::Picture picture = {samples.width, samples.height, std::vector<harness::Rgba8>(samples.bytes.size() / 4)};
    samples.bytes.copy(reinterpret_cast<char*>(picture.pixels.data()), samples.bytes.size());
    harness::writePng(picture, path);
}

std::string readFile(const fs::path& path) {
    std::error_code error;
    const uintmax_t sizeBytes = fs::file_size(path, error);
    if (error) {
        refuse(path, error.message());
    }
    std::string bytes(sizeBytes, '\0');
    if (!std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes))) {
        refuse(path, std::strerror(errno));
    }
    return bytes;
}

void writeFile(const fs::path& path, std::string_view bytes) {
    if (!std::ofstream(path, std::ios::binary).write(bytes.data(), std::ssize(bytes)).flush()) {
        throw std::runtime_error("cannot write " + path.string() + ": " + std::strerror(errno));
    }
}

} // namespace scoria::run
