#include "src/inspect/inspector.hpp"

#include "base/format/format.hpp"
#include "base/hash.hpp"
#include "base/settings/log.hpp"
#include "src/tile/tile_log.hpp"

#include <fcntl.h>

#include <cstdio>
#include <system_error>

namespace scoria {
namespace {

/// scoria-run has made the file. It is gone if scoria-run has ended, and then nobody listens.
FileDescriptor openToAppend(const InspectSettings& settings, const char* name) {
    return FileDescriptor(open((settings.folder + "/" + name).c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
}

/// A record that other processes append beside is small enough to take one write.
bool writeAll(const FileDescriptor& file, std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t written = write(file.get(), bytes.data(), bytes.size());
        if (written < 0 && errno != EINTR) {
            return false;
        }
        bytes.remove_prefix(std::max<ssize_t>(written, 0));
    }
    return true;
}

std::string tightRows(const Surface& layer) {
    const size_t rowBytes = size_t{layer.width} * formatInfo(layer.format).blockBytes;
    std::string texels;
    texels.reserve(rowBytes * layer.height);
    for (uint32_t y = 0; y < layer.height; ++y) {
        texels.append(reinterpret_cast<const char*>(layer.row(y, 0)), rowBytes);
    }
    return texels;
}

} // namespace

void Inspector::start(const InspectSettings& settings) {
    if (settings.folder.empty()) {
        return;
    }
    static ProcessMutex starting;
    const std::scoped_lock lock(starting);
    // A forked child may have inherited one in the middle of a job. Threads may use one until the process ends.
    if (get() == nullptr || get()->origin_.isAncestor()) {
        TileLog::active = nullptr;
        current = new Inspector(settings);
    }
}

Inspector::Inspector(const InspectSettings& settings)
    : settings_(settings), usageFile_(openToAppend(settings, records::kUsageFile)),
      profileFile_(settings.profile ? openToAppend(settings, records::kProfileFile) : FileDescriptor()),
      history_(settings.history ? std::make_unique<PixelHistory>() : nullptr) {
    origin_.note();
}

void Inspector::noteInstance(const void* instance, const char* engineName) {
    const std::scoped_lock lock(usageMutex_);
    usage_[instance] = {records::Progress::HasInstance, engineName != nullptr ? engineName : ""};
    writeAll(usageFile_, wire::encode(usage_[instance]));
}

void Inspector::noteProgress(const void* instance, records::Progress progress) {
    const std::scoped_lock lock(usageMutex_);
    if (records::Usage& usage = usage_[instance]; usage.progress < progress) {
        usage.progress = progress;
        writeAll(usageFile_, wire::encode(usage));
    }
}

void Inspector::forgetMemory(AddressRange range) {
    if (settings_.watchesJobs() && !origin_.isAncestor()) {
        namedImages_.forget(range);
        if (history_ != nullptr) {
            const std::unique_lock turn = takeTurn();
            history_->forget(range);
        }
    }
}

void Inspector::save(records::Source source, const NamedTexels& texels) {
    Surface layer = texels.surface;
    try {
        records::ImageHeader header = {source,      texels.order, std::string(texels.name), texels.part, layer.format,
                                       layer.width, layer.height};
        for (uint32_t index = 0; index < texels.surface.layers && layer.width != 0 && layer.height != 0; ++index) {
            layer.address = texels.surface.row(0, index);
            saveLayer(header, layer);
            ++header.part.layer;
        }
    } catch (const std::exception& error) {
        warnOnce("cannot capture an image in " + settings_.folder + ": " + error.what());
    }
}

void Inspector::saveLayer(records::ImageHeader header, const Surface& layer) const {
    std::string body = tightRows(layer);
    header.texelHash = Hash().withBytes(std::as_bytes(std::span(body))).low;
    if (history_ != nullptr) {
        body = wire::encode(history_->of(layer));
    }
    const std::string name = std::to_string(getpid()) + "-" + std::to_string(header.order) + "-" +
                             std::to_string(header.part.aspect) + "-" + std::to_string(header.part.level) + "-" +
                             std::to_string(header.part.layer);
    // The process may be killed at any moment.
    const std::string unfinished = settings_.folder + "/unfinished-" + name;
    const std::string finished = settings_.folder + "/" + std::string(records::kImagePrefix) + name;
    const FileDescriptor file(open(unfinished.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666));
    if (!file.isOpen() || !writeAll(file, wire::encode(header)) || !writeAll(file, body) ||
        std::rename(unfinished.c_str(), finished.c_str()) != 0) {
        throw std::system_error(errno, std::generic_category());
    }
}

void Inspector::saveNamed(AddressRange written) {
    if (settings_.named) {
        namedImages_.forEachIn(written, [this](const NamedTexels& texels) { save(records::Source::Named, texels); });
    }
}

void Inspector::addToProfile(const std::string& timings) const {
    if (profileFile_.isOpen() && !writeAll(profileFile_, timings)) {
        warnOnce("cannot write the profile to " + settings_.folder + ": " + std::generic_category().message(errno));
    }
}

} // namespace scoria
