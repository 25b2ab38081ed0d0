#include "common/picture.hpp"

#include <png.h>

#include <stdexcept>

namespace scoria::harness {

void writePng(const Picture& picture, const std::string& path) {
    png_image image{.version = PNG_IMAGE_VERSION,
                    .width = picture.width,
                    .height = picture.height,
                    .format = PNG_FORMAT_RGBA,
                    .flags = PNG_IMAGE_FLAG_FAST};
    if (png_image_write_to_file(&image, path.c_str(), 0, picture.pixels.data(), 0, nullptr) == 0) {
        throw std::runtime_error("cannot write " + path + ": " + image.message);
    }
}

Picture readPng(const std::string& path) {
    constexpr uint32_t kMaxSide = 16384;
    png_image image{.version = PNG_IMAGE_VERSION};
    if (png_image_begin_read_from_file(&image, path.c_str()) != 0) {
        if (image.width > kMaxSide || image.height > kMaxSide) {
            png_image_free(&image);
            throw std::runtime_error("cannot read " + path + ": it is larger than any frame");
        }
        image.format = PNG_FORMAT_RGBA;
        // libpng would take 16-bit samples for linear ones, but an editor that widens a picture keeps its encoding.
        image.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
        Picture picture{image.width, image.height, std::vector<Rgba8>(size_t{image.width} * image.height)};
        if (png_image_finish_read(&image, nullptr, picture.pixels.data(), 0, nullptr) != 0) {
            return picture;
        }
    }
    throw std::runtime_error("cannot read " + path + ": " + image.message);
}

} // namespace scoria::harness
