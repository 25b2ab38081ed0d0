// Which of a program's images are captured, what their files are called, and the record of that choice, which lies
// beside golden images.
#pragma once

#include "base/inspection/records.hpp"

#include <filesystem>
#include <optional>
#include <set>

namespace scoria::run {

inline constexpr const char* kCaptureFile = "capture.txt";

using Names = std::set<std::string>;

class Capture {
public:
    /// From a list such as "presented,read,named:shadow*". Throws std::invalid_argument, which starts with `origin`.
    Capture(std::string_view list, const std::string& origin);

    /// What there was before the record was: presented frames alone.
    static Capture ofFrames() { return {"presented", ""}; }
    /// Nothing if the folder has no record. Throws if it has one that cannot be read.
    static std::optional<Capture> recordedIn(const std::filesystem::path& goldenFolder);
    [[nodiscard]] std::string record() const;

    [[nodiscard]] bool has(records::Source source) const;
    [[nodiscard]] bool isOfFrames() const { return !has(records::Source::Read) && !has(records::Source::Named); }
    [[nodiscard]] bool wants(records::Source source, std::string_view imageName) const;
    /// The files that may be its images, with `prefix` before their names. The folder need not exist.
    [[nodiscard]] Names list(const std::filesystem::path& folder, std::string_view prefix = "") const;
    /// "frame" or "image".
    [[nodiscard]] const char* noun() const { return isOfFrames() ? "frame" : "image"; }

private:
    struct Choice {
        records::Source source;
        std::string pattern; ///< Empty for all.
    };

    std::vector<Choice> choices_;
};

bool isFileOf(records::Source source, std::string_view name);
/// A file's name up to its number, such as "read-shadow_map.depth.layer2".
std::string fileStem(const records::ImageHeader& image);
std::string fileName(const std::string& stem, uint64_t number, std::string_view extension);

} // namespace scoria::run
