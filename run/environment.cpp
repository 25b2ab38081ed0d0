#include "run/environment.hpp"

#include "cli/installation.hpp"

#include <cstdlib>
#include <stdexcept>

namespace scoria::run {
namespace {

void selectScoria() {
    const std::string manifest = cli::findManifest();
    if (manifest.find(':') != std::string::npos) {
        throw std::runtime_error("the Vulkan loader cannot use " + manifest + ": move Scoria to a path without ':'");
    }
    setVariable("VK_DRIVER_FILES", manifest);
    // Loaders before 1.3.207 know only this name, and some programs bring their own loader.
    setVariable("VK_ICD_FILENAMES", manifest);
    for (const char* name : {"VK_ADD_DRIVER_FILES", "VK_LOADER_DRIVERS_SELECT", "VK_LOADER_DRIVERS_DISABLE"}) {
        unsetenv(name);
    }
    // Mesa's device-selection layer has nothing to choose from, and stops a program that was told to use another GPU.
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
    setVariable("SCORIA_FRAMES", options.framesFolder);
    setVariable("SCORIA_THREADS", options.threads);
    setVariable("SCORIA_TIMEOUT", options.timeoutSeconds);
    setVariable("SCORIA_CACHE", options.cache);
    if (options.bounds) {
        const std::string others = variable("SCORIA_DEBUG");
        setVariable("SCORIA_DEBUG", others.empty() ? "bounds" : others + ",bounds");
    }
}

} // namespace scoria::run
