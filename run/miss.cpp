#include "run/miss.hpp"

#include "base/settings/setting_text.hpp"

#include <algorithm>

namespace scoria::run {
namespace {

using records::Progress;
using records::Usage;

/// A reason to pass Scoria over, and the setting that removes it.
struct Hurdle {
    std::string_view engine; ///< The start of the name of one that is known to mind.
    std::string_view title;
    std::string_view habit;
    const char* variable;
    std::string_view value;
    std::string_view trueValue;

    [[nodiscard]] bool stands() const {
        const std::string_view text = settingText(variable);
        return meansDefault(text) || meansOff(text) || isSameWord(text, trueValue);
    }
    [[nodiscard]] std::string remedy() const {
        return std::string(habit) + ", so try " + variable + "=" + std::string(value);
    }
};

constexpr Hurdle kHurdles[] = {{"Dawn", "Dawn (Chromium's WebGPU)", "passes over a device that is a CPU",
                                "SCORIA_DEVICE_TYPE", "integrated", "cpu"},
                               {"wgpu", "wgpu", "hides a driver that reports no conformance version",
                                "SCORIA_CONFORMANCE_VERSION", "1.4.0.0", "0.0.0.0"}};

/// How far the instances of such an engine have got. Nothing if there was none.
std::optional<Progress> furthest(std::span<const Usage> usage, std::string_view engine = "") {
    std::optional<Progress> progress;
    for (const Usage& each : usage) {
        if (each.engine.starts_with(engine)) {
            progress = std::max(progress.value_or(each.progress), each.progress);
        }
    }
    return progress;
}

std::string whyNoDevice() {
    std::string advice;
    for (const Hurdle& hurdle : kHurdles) {
        if (hurdle.stands()) {
            advice += (advice.empty() ? ". Perhaps it " : ". Or perhaps it ") + hurdle.remedy();
        }
    }
    return advice.empty() ? ". It may need a feature or an extension that Scoria lacks" : advice;
}

} // namespace

std::string describeMiss(std::span<const Usage> usage, bool hasGl) {
    const std::optional<Progress> progress = furthest(usage);
    const std::string never = "the program never drew or dispatched on Scoria: ";
    // One part of a program may go elsewhere while another draws here.
    for (const Hurdle& hurdle : kHurdles) {
        if (hurdle.stands() && furthest(usage, hurdle.engine) == Progress::HasInstance) {
            return (progress == Progress::DidWork ? "a part of " + never : never) + std::string(hurdle.title) +
                   " saw it and created no device. It " + hurdle.remedy();
        }
    }
    if (!progress) {
        return never + "it created no Vulkan instance here. It may need a switch of its own to use Vulkan" +
               (hasGl ? "" : ", or --gl if it uses OpenGL");
    }
    switch (*progress) {
    case Progress::HasInstance: return never + "it saw the driver and created no device" + whyNoDevice();
    case Progress::AskedForDevice: return never + "it asked for a device that Scoria could not create";
    case Progress::HasDevice: return never + "it created a device and gave it no such work";
    case Progress::DidWork: break;
    }
    return "";
}

} // namespace scoria::run
