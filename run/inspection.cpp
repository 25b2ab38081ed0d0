#include "run/inspection.hpp"

#include "run/environment.hpp"
#include "run/images/image_files.hpp"

#include <algorithm>
#include <cstdlib>
#include <fstream>

namespace scoria::run {
namespace {

namespace fs = std::filesystem;
using records::Source;

constexpr const char* kFolderVariable = "SCORIA_INSPECT_FOLDER";

/// The last record of a process that is still running may be unfinished.
template <typename Record>
std::vector<Record> readRecords(const fs::path& path) {
    const std::string bytes = fs::exists(path) ? readFile(path) : "";
    std::vector<Record> records;
    try {
        for (wire::Reader reader(bytes); !reader.isAtEnd();) {
            Record record;
            reader(record);
            records.push_back(std::move(record));
        }
    } catch (const wire::CutShort&) {
        return records;
    }
    return records;
}

CapturedImage readHeader(const fs::path& path) {
    CapturedImage image = {.path = path};
    const std::string bytes = readFile(path);
    wire::Reader reader(bytes);
    reader(image.header);
    image.headerBytes = wire::encode(image.header).size();
    return image;
}

/// Some file systems do not tell letter cases apart.
std::string lowerCase(std::string text) {
    std::ranges::transform(text, text.begin(), [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
    return text;
}

} // namespace

std::string CapturedImage::body() const {
    return readFile(path).substr(headerBytes);
}

Inspection::Inspection(const Capture& capture, Extra extra, const std::string& parent)
    : callersFolder_(variable(kFolderVariable)),
      folder_(parent.empty() ? std::make_unique<cli::ScratchFolder>() : std::make_unique<cli::ScratchFolder>(parent)) {
    for (const char* name : {records::kUsageFile, records::kProfileFile}) {
        writeFile(fs::path(folder_->path()) / name, "");
    }
    std::string wanted = extra == Extra::Profile ? "profile," : extra == Extra::History ? "history," : "";
    wanted += capture.has(Source::Read) ? "read," : "";
    wanted += capture.has(Source::Named) ? "named," : "";
    unsetenv("SCORIA_INSPECT");
    setVariable("SCORIA_INSPECT", wanted);
    setVariable(kFolderVariable, folder_->path());
}

Inspection::~Inspection() {
    if (!callersFolder_.empty()) {
        std::ofstream(callersFolder_ + "/" + records::kUsageFile, std::ios::app | std::ios::binary)
            << std::ifstream(folder_->path() + "/" + records::kUsageFile, std::ios::binary).rdbuf();
    }
}

bool Inspection::isInherited() {
    std::error_code missing;
    return fs::is_directory(variable(kFolderVariable), missing);
}

std::vector<records::Usage> Inspection::usage() const {
    return readRecords<records::Usage>(fs::path(folder_->path()) / records::kUsageFile);
}

std::vector<records::Timing> Inspection::timings() const {
    return readRecords<records::Timing>(fs::path(folder_->path()) / records::kProfileFile);
}

CapturedImages Inspection::images(const Capture& capture, const Names& taken) const {
    std::vector<CapturedImage> found;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder_->path())) {
        if (entry.path().filename().string().starts_with(records::kImagePrefix)) {
            found.push_back(readHeader(entry.path()));
        }
    }
    std::ranges::sort(found, {}, [](const CapturedImage& image) { return std::tie(image.header.order, image.path); });
    CapturedImages images;
    std::map<std::string, uint64_t> nextNumbers;
    for (const CapturedImage& image : found) {
        const records::ImageHeader& header = image.header;
        if (!capture.wants(header.source, header.name)) {
            continue;
        }
        const std::string stem = fileStem(header);
        uint64_t& number = nextNumbers[lowerCase(stem)];
        number = header.source == Source::Presented ? header.order : number;
        std::string name;
        do {
            name = fileName(stem, number++, extensionFor(header.format));
        } while (taken.contains(name));
        images.emplace(name, image);
    }
    return images;
}

void saveImages(const CapturedImages& images, const fs::path& folder) {
    for (const auto& [name, image] : images) {
        const records::ImageHeader& header = image.header;
        writeSamples(samplesOf(header.format, header.width, header.height, image.body()), folder / name);
        fs::remove(image.path);
    }
}

} // namespace scoria::run
