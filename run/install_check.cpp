#include "run/install_check.hpp"

#include "cli/installation.hpp"
#include "run/driver_log.hpp"
#include "run/environment.hpp"
#include "run/messages.hpp"
#include "run/program.hpp"

#include <dlfcn.h>

#include <array>
#include <stdexcept>

namespace scoria::run {
namespace {

/// The loader hides a driver that does not load, and gives no reason. The dynamic linker does.
void load(const std::string& library, const char* what, const char* remedy) {
    if (dlopen(library.c_str(), RTLD_NOW | RTLD_LOCAL) == nullptr) {
        throw std::runtime_error(std::string(what) + " does not load: " + dlerror() + "; " + remedy);
    }
}

void drawTestPicture() {
    const DriverLog log;
    // Without this the loader does not say why it rejects a manifest.
    if (variable("VK_LOADER_DEBUG").empty()) {
        setVariable("VK_LOADER_DEBUG", "error");
    }
    std::string helper = cli::findHelperProgram("scoria-check");
    const Ending ending = runProgram(std::array<char*, 2>{helper.data(), nullptr}.data());
    if (!ending.succeeded()) {
        throw std::runtime_error("the program that draws the test picture " + ending.text());
    }
    if (const DriverLog::Matches slow = log.find("slower tier"); slow.count != 0) {
        throw std::runtime_error("the compiler does not work, so the driver is " + slow.first);
    }
}

} // namespace

bool checkInstall() {
    try {
        load("libvulkan.so.1", "the Vulkan loader", "on Debian and Ubuntu, its package is libvulkan1");
        const char* remedy = "install the library that it names, or Scoria again";
        load(cli::findLibrary("libvulkan_scoria.so"), "the driver", remedy);
        load(cli::findLibrary("libscoria_compiler.so"), "the driver's compiler", remedy);
        std::printf("Manifest:        %s\n", cli::findManifest().c_str());
        std::fflush(stdout);
        drawTestPicture();
        return true;
    } catch (const std::runtime_error& error) {
        note(error.what());
        return false;
    }
}

} // namespace scoria::run
