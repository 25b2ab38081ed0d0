// The SCORIA_* environment variables, read once for each instance.
#pragma once

#include "scoria/arithmetic.hpp"
#include "scoria/target.hpp"

#include <array>
#include <cstdint>
#include <string>

namespace scoria {

enum class Tier : uint8_t { Auto, Jit, Quick, Interpret };

enum class DeviceType : uint8_t { Cpu, Integrated, Discrete };

struct DebugSettings {
    bool stats = false;
    bool bounds = false;
    bool validate = false;
    bool ir = false;
    bool assembly = false;
    bool perf = false;
    /// Take the plainest path wherever there is a faster one. No result may change.
    bool plain = false;
};

/// What scoria-run wants to be told. It sets SCORIA_INSPECT and SCORIA_INSPECT_FOLDER, which are not for users.
struct InspectSettings {
    std::string folder; ///< Empty when nobody listens.
    bool read = false;  ///< Capture the images that the application reads back.
    bool named = false;
    bool history = false; ///< Give the commands that wrote each image, in place of its texels.
    bool profile = false;

    [[nodiscard]] bool separatesDraws() const { return history || profile; }
    /// Jobs must then run one by one.
    [[nodiscard]] bool watchesJobs() const { return named || separatesDraws(); }
};

struct Settings {
    uint32_t threads = 1;
    Target target = kPortableTarget;
    Tier tier = Tier::Auto;
    Arithmetic arithmetic = kNewestArithmetic;
    std::string cacheFolder;   ///< Empty when the disk cache is off.
    std::string framesFolder;  ///< Empty when presented frames are not saved.
    double timeoutSeconds = 0; ///< Zero for no limit.
    /// Run workgroups and other work with side effects in one fixed order, so that programs that depend on that order
    /// repeat.
    bool repeatable = false;
    DebugSettings debug;
    InspectSettings inspect;
    std::array<uint8_t, 4> conformanceVersion = {}; ///< Reported in place of the true 0.0.0.0.
    DeviceType deviceType = DeviceType::Cpu;        ///< Likewise, for programs that pass over a CPU.

    /// An unknown value gets one warning that lists the valid ones, and the default. So does an unknown variable.
    static Settings fromEnvironment();
};

/// That one setting alone.
Arithmetic arithmeticFromEnvironment();

} // namespace scoria
