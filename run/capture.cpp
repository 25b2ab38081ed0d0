#include "run/capture.hpp"

#include "base/settings/setting_text.hpp"
#include "run/images/image_files.hpp"

#include <fnmatch.h>

#include <algorithm>
#include <bit>
#include <sstream>

namespace scoria::run {
namespace {

namespace fs = std::filesystem;
using records::Source;

struct Kind {
    std::string_view word;
    std::string_view filePrefix;
};

/// By records::Source.
constexpr Kind kKinds[] = {{"presented", "frame"}, {"read", "read"}, {"named", "named"}};
constexpr size_t kNumberDigits = 6;
constexpr size_t kMaxNameBytes = 100;

const Kind& kindOf(Source source) {
    return kKinds[static_cast<size_t>(source)];
}

/// What every file system and every shell takes as it is.
std::string plainName(std::string_view name, std::string_view others = "") {
    std::string plain(name.substr(0, kMaxNameBytes));
    const auto isBarred = [&](unsigned char letter) {
        return std::isalnum(letter) == 0 && letter != '-' &&
               others.find(static_cast<char>(letter)) == std::string::npos;
    };
    std::ranges::replace_if(plain, isBarred, '_');
    return plain;
}

} // namespace

bool isFileOf(Source source, std::string_view name) {
    const std::string_view prefix = kindOf(source).filePrefix;
    const bool isFrame = source == Source::Presented;
    if (!name.starts_with(prefix) || !(name.ends_with(".png") || (!isFrame && name.ends_with(".npy")))) {
        return false;
    }
    name = name.substr(prefix.size(), name.rfind('.') - prefix.size());
    const size_t dash = name.find_last_not_of("0123456789");
    return dash != std::string_view::npos && name[dash] == '-' && name.size() > dash + kNumberDigits &&
           (isFrame ? dash == 0 : name[0] == '-' || name[0] == '.');
}

Capture::Capture(std::string_view list, const std::string& origin) {
    std::string spaced(list);
    std::ranges::replace_if(spaced, [](char c) { return c == ',' || c == ';' || c == '"' || c == '\''; }, ' ');
    std::istringstream words(spaced);
    const std::string advice = " needs a list of presented, read and named, as in read,named:shadow*";
    for (std::string word; words >> word;) {
        const size_t colon = std::min(word.find(':'), word.size());
        const auto isNamed = [&](const Kind& kind) { return isSameWord(kind.word, word.substr(0, colon)); };
        const auto* kind = std::ranges::find_if(kKinds, isNamed);
        if (kind == std::end(kKinds) || colon + 1 == word.size() || (kind == kKinds && colon != word.size())) {
            throw std::invalid_argument(std::string(origin).append(advice).append(", and not '").append(word) + "'");
        }
        choices_.push_back(
            {static_cast<Source>(kind - kKinds), plainName(word.substr(std::min(colon + 1, word.size())), "*?")});
    }
    if (choices_.empty()) {
        throw std::invalid_argument(origin + advice);
    }
}

std::optional<Capture> Capture::recordedIn(const fs::path& goldenFolder) {
    const fs::path path = goldenFolder / kCaptureFile;
    if (!exists(symlink_status(path))) {
        return std::nullopt;
    }
    std::string text = readFile(path);
    // An editor may have saved it as UTF-16, or with a byte order mark.
    std::erase_if(text, [](char byte) { return byte == 0 || static_cast<unsigned char>(byte) >= 0x80; });
    for (size_t comment = 0; (comment = text.find('#')) != std::string::npos;) {
        text.erase(comment, text.find_first_of("\r\n", comment) - comment);
    }
    return Capture(text, path);
}

std::string Capture::record() const {
    std::string text;
    for (const auto& [source, pattern] : choices_) {
        text.append(kindOf(source).word).append(pattern.empty() ? "" : ":").append(pattern).append("\n");
    }
    return text;
}

bool Capture::has(Source source) const {
    return std::ranges::count(choices_, source, &Choice::source) != 0;
}

bool Capture::wants(Source source, std::string_view imageName) const {
    return std::ranges::any_of(choices_, [&](const Choice& choice) {
        return choice.source == source &&
               (choice.pattern.empty() || fnmatch(choice.pattern.c_str(), plainName(imageName).c_str(), 0) == 0);
    });
}

Names Capture::list(const fs::path& folder, std::string_view prefix) const {
    Names names;
    if (!fs::exists(folder)) {
        return names;
    }
    for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
        const std::string name = entry.path().filename();
        const auto isMine = [&](const Choice& choice) { return isFileOf(choice.source, name.substr(prefix.size())); };
        if (name.starts_with(prefix) && std::ranges::any_of(choices_, isMine)) {
            names.insert(name);
        }
    }
    return names;
}

std::string fileStem(const records::ImageHeader& image) {
    const records::ImagePart& part = image.part;
    std::string stem(kindOf(image.source).filePrefix);
    stem += image.name.empty() ? "" : "-" + plainName(image.name);
    if (part.aspect == VK_IMAGE_ASPECT_DEPTH_BIT || part.aspect == VK_IMAGE_ASPECT_STENCIL_BIT) {
        stem += part.aspect == VK_IMAGE_ASPECT_DEPTH_BIT ? ".depth" : ".stencil";
    } else if (part.aspect >= VK_IMAGE_ASPECT_PLANE_0_BIT) {
        stem += ".plane" + std::to_string(std::countr_zero(part.aspect / VK_IMAGE_ASPECT_PLANE_0_BIT));
    }
    stem += part.level != 0 ? ".level" + std::to_string(part.level) : "";
    return stem + (part.isLayered ? ".layer" + std::to_string(part.layer) : "");
}

std::string fileName(const std::string& stem, uint64_t number, std::string_view extension) {
    const std::string digits = std::to_string(number);
    return stem + "-" + std::string(kNumberDigits - std::min(kNumberDigits, digits.size()), '0') + digits +
           std::string(extension);
}

} // namespace scoria::run
