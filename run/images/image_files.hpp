// Samples in a PNG file, or in NumPy's .npy format, as the path's extension says. An .npy file holds one array whose
// shape is (height, width, channels). All of these throw std::runtime_error, with the path and the cause.
#pragma once

#include "run/images/samples.hpp"

#include <filesystem>

namespace scoria::run {

Samples readSamples(const std::filesystem::path& path);
void writeSamples(const Samples& samples, const std::filesystem::path& path);

std::string readFile(const std::filesystem::path& path);
void writeFile(const std::filesystem::path& path, std::string_view bytes);

} // namespace scoria::run
