#include "base/settings/strict.hpp"

#include "base/settings/log.hpp"
#include "base/settings/setting_text.hpp"

#include <bit>
#include <charconv>
#include <numeric>

namespace scoria {
namespace {

void warnOf(const char* variable, std::string_view text, std::string_view valid) {
    warnOnce("ignoring " + std::string(variable) + "=" + std::string(text) + ": " + std::string(valid));
}

uint32_t readNumber(const char* variable, uint32_t otherwise, bool (*isValid)(uint32_t), std::string_view valid) {
    const std::string_view text = settingText(variable);
    if (meansDefault(text)) {
        return otherwise;
    }
    uint32_t number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc() || end != text.data() + text.size() || !isValid(number)) {
        warnOf(variable, text, valid);
        return otherwise;
    }
    return number;
}

} // namespace

uint64_t StrictSettings::shuffled(uint64_t place, uint64_t count) const {
    if (reverses()) {
        return count - 1 - place;
    }
    // A step with no factor in common with the count comes to each thing once.
    const uint64_t mixed = (seed + uint64_t{1}) * 0x9E3779B97F4A7C15;
    uint64_t step = (mixed >> 48) % count + 1;
    while (std::gcd(step, count) != 1) {
        ++step;
    }
    return ((mixed >> 24) % count + place * step) % count;
}

StrictSettings StrictSettings::fromEnvironment() {
    StrictSettings settings;
    const std::string_view strict = settingText("SCORIA_STRICT");
    settings.isOn = meansOn(strict);
    if (!settings.isOn && !meansOff(strict) && !meansDefault(strict)) {
        warnOf("SCORIA_STRICT", strict, "it is on or off");
    }
    settings.seed =
        readNumber("SCORIA_SEED", settings.seed, [](uint32_t) { return true; }, "it is a whole number of 32 bits");
    settings.subgroupSize = readNumber(
        "SCORIA_SUBGROUP_SIZE", kLanes,
        [](uint32_t size) { return std::has_single_bit(size) && size >= 4 && size <= 64; }, "it is 4, 8, 16, 32 or 64");
    const std::string_view file = settingText("SCORIA_COVERAGE");
    if (const std::optional<ExpandedPath> path = expandPath(file); !path) {
        warnOf("SCORIA_COVERAGE", file, kCannotExpand);
    } else if (!meansOff(file) && !meansDefault(file)) {
        settings.coverageFile = path->text();
    }
    return settings;
}

} // namespace scoria
