#include "common/picture.hpp"

#include <png.h>

#include <cerrno>
#include <csetjmp>
#include <cstdio>
#include <cstring>
#include <memory>
#include <stdexcept>
#include <string_view>

namespace scoria::harness {
namespace {

/// libpng's simplified interface is no use here: it converts samples by the file's gamma, and garbles an interlaced
/// file of 16 bits.
class PngReader {
public:
    explicit PngReader(std::string path) : path_(std::move(path)) {}
    PngReader(const PngReader&) = delete;
    PngReader& operator=(const PngReader&) = delete;
    ~PngReader() { png_destroy_read_struct(&png_, &info_, nullptr); }

    Picture read() {
        file_.reset(std::fopen(path_.c_str(), "rbe"));
        if (!file_) {
            refuse(std::strerror(errno));
        }
        checkSignature();
        png_ = png_create_read_struct(PNG_LIBPNG_VER_STRING, this, onError, [](png_structp, png_const_charp) {});
        info_ = png_create_info_struct(png_);
        if (info_ == nullptr) {
            throw std::bad_alloc();
        }
        if (setjmp(png_jmpbuf(png_)) != 0) {
            refuse(std::ferror(file_.get()) != 0 ? std::string(std::strerror(errno))
                   : std::feof(file_.get()) != 0 ? std::string(kCutShort)
                                                 : std::string("it is damaged: ") + complaint_.data());
        }
        decode();
        return std::move(picture_);
    }

private:
    static constexpr std::string_view kSignature = "\x89PNG\r\n\x1a\n";
    static constexpr std::string_view kCutShort = "it is cut short";
    static constexpr uint32_t kMaxSide = 16384;

    struct CloseFile {
        void operator()(std::FILE* file) const { std::fclose(file); }
    };

    [[noreturn]] void refuse(std::string_view cause) const {
        throw std::runtime_error("cannot read " + path_ + ": " + std::string(cause));
    }

    static void onError(png_structp png, png_const_charp message) {
        auto& complaint = static_cast<PngReader*>(png_get_error_ptr(png))->complaint_;
        std::snprintf(complaint.data(), complaint.size(), "%s", message);
        png_longjmp(png, 1);
    }

    void checkSignature() {
        std::string start(kSignature.size(), '\0');
        start.resize(std::fread(start.data(), 1, start.size(), file_.get()));
        if (std::ferror(file_.get()) != 0) {
            refuse(std::strerror(errno));
        } else if (start == "version ") {
            refuse("it is a Git LFS pointer; 'git lfs pull' fetches the picture");
        } else if (!kSignature.starts_with(start)) {
            refuse(start.find("PNG") != std::string::npos
                       ? "it is damaged, as by a copy or a checkout that took it for text"
                       : "it is not a PNG file");
        } else if (start != kSignature) {
            refuse(start.empty() ? "it is empty" : kCutShort);
        }
    }

    /// An error jumps out of this, so it may hold nothing that needs destroying.
    void decode() {
        png_init_io(png_, file_.get());
        png_set_sig_bytes(png_, kSignature.size());
        // Skips every chunk that holds no samples, palette or transparency.
        png_set_keep_unknown_chunks(png_, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);
        png_read_info(png_, info_);
        picture_.width = png_get_image_width(png_, info_);
        picture_.height = png_get_image_height(png_, info_);
        if (picture_.width > kMaxSide || picture_.height > kMaxSide) {
            refuse("it is larger than any frame");
        }
        png_set_expand(png_);
        png_set_scale_16(png_);
        png_set_gray_to_rgb(png_);
        png_set_add_alpha(png_, 0xffff, PNG_FILLER_AFTER);
        const int passCount = png_set_interlace_handling(png_);
        png_read_update_info(png_, info_);
        picture_.pixels.resize(size_t{picture_.width} * picture_.height);
        for (int pass = 0; pass < passCount; ++pass) {
            for (size_t y = 0; y < picture_.height; ++y) {
                png_read_row(png_, reinterpret_cast<png_bytep>(&picture_.pixels[y * picture_.width]), nullptr);
            }
        }
        png_read_end(png_, nullptr);
    }

    std::string path_;
    std::unique_ptr<std::FILE, CloseFile> file_;
    png_structp png_ = nullptr;
    png_infop info_ = nullptr;
    std::array<char, 256> complaint_ = {};
    Picture picture_;
};

} // namespace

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
    return PngReader(path).read();
}

} // namespace scoria::harness
