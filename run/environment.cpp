#include "run/environment.hpp"

#include "base/settings/setting_text.hpp"
#include "cli/child.hpp"
#include "cli/installation.hpp"

#include <cstdlib>
#include <new>

namespace scoria::run {
namespace {

void selectScoria() {
    for (const std::string& change : cli::soleDriverVariables(cli::findManifest())) {
        if (const size_t equals = change.find('='); equals != std::string::npos) {
            setVariable(change.substr(0, equals).c_str(), change.substr(equals + 1));
        } else {
            unsetenv(change.c_str());
        }
    }
    // Mesa's device-selection layer would have nothing to choose from.
    setVariable("NODEVICE_SELECT", "1");
}

void selectZink() {
    setVariable("__GLX_VENDOR_LIBRARY_NAME", "mesa");
    setVariable("MESA_LOADER_DRIVER_OVERRIDE", "zink");
    // Zink takes a CPU device only when software rendering is asked for.
    setVariable("LIBGL_ALWAYS_SOFTWARE", "1");
    // CI images often name llvmpipe here.
    unsetenv("GALLIUM_DRIVER");
}

} // namespace

std::string variable(const char* name) {
    const char* value = std::getenv(name);
    return value != nullptr ? value : "";
}

void setVariable(const char* name, const std::string& value) {
    if (!value.empty() && setenv(name, value.c_str(), 1) != 0) {
        throw std::bad_alloc();
    }
}

void setEnvironment(const Options& options) {
    selectScoria();
    if (options.gl) {
        selectZink();
    }
    setVariable("SCORIA_STRICT", options.strict ? "1" : "");
    setVariable("SCORIA_SEED", options.seed);
    setVariable("SCORIA_SUBGROUP_SIZE", options.subgroupSize);
    setVariable("SCORIA_COVERAGE", options.coverageFile);
    // The driver would drop a space at the end of the folder's name.
    const std::string& frames = options.framesFolder;
    if (options.capture && !options.capture->has(records::Source::Presented)) {
        unsetenv("SCORIA_FRAMES");
    } else {
        setVariable("SCORIA_FRAMES", unwrapped(frames) == frames ? frames : frames + "/");
    }
    setVariable("SCORIA_THREADS", options.threads);
    setVariable("SCORIA_TIMEOUT", options.timeoutSeconds);
    setVariable("SCORIA_CACHE", options.cache);
    if (options.bounds) {
        const std::string others = variable("SCORIA_DEBUG");
        setVariable("SCORIA_DEBUG", others.empty() ? "bounds" : others + ",bounds");
    }
}

} // namespace scoria::run
