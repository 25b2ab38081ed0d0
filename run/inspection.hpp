// What the driver leaves for scoria-run in every process of a run: how far the program got, its images and a profile.
// It sets SCORIA_INSPECT and SCORIA_INSPECT_FOLDER.
#pragma once

#include "cli/scratch_folder.hpp"
#include "run/capture.hpp"

#include <map>
#include <memory>

namespace scoria::run {

struct CapturedImage {
    records::ImageHeader header;
    std::filesystem::path path;
    size_t headerBytes = 0;

    /// Its texels, or its encoded records::History.
    [[nodiscard]] std::string body() const;
};

/// By the name that its file gets.
using CapturedImages = std::map<std::string, CapturedImage>;

class Inspection {
public:
    enum class Extra : uint8_t { None, Profile, History };

    /// Images wait in `parent`, or in the temporary folder if it is empty. Throws if that cannot be written.
    Inspection(const Capture& capture, Extra extra, const std::string& parent);
    /// Hands the usage on to the caller, if that is another scoria-run.
    ~Inspection();

    /// Whether the caller is a scoria-run that listens.
    static bool isInherited();

    [[nodiscard]] std::vector<records::Usage> usage() const;
    [[nodiscard]] std::vector<records::Timing> timings() const;
    /// Images with one stem are numbered in their order. They pass over the numbers of `taken`.
    [[nodiscard]] CapturedImages images(const Capture& capture, const Names& taken = {}) const;

private:
    std::string callersFolder_;
    std::unique_ptr<cli::ScratchFolder> folder_;
};

/// Writes each as a PNG or an .npy file.
void saveImages(const CapturedImages& images, const std::filesystem::path& folder);

} // namespace scoria::run
