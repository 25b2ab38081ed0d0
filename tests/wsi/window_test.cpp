// Presenting to an X server and a Wayland compositor, each started for its test.
#include "../temporary_folder.hpp"
#include "rig.hpp"
#include "sandbox.hpp"

#include <catch2/catch.hpp>

#include <dlfcn.h>

#include <filesystem>
#include <fstream>

#include <X11/Xlib-xcb.h>
#include <X11/Xutil.h>
#include <vulkan/vulkan_xcb.h>
#include <vulkan/vulkan_xlib.h>

namespace scoria::test {
namespace {

constexpr VkExtent2D kScreen = {640, 600};
/// Its rows are padded, and it takes more than one request to send.
constexpr VkExtent2D kWindow = {512, 300};

/// vkcube draws a cube with a teal logo, on dark grey.
bool showsCube(const Picture& picture) {
    size_t grey = 0;
    size_t teal = 0;
    for (const auto& [red, green, blue, alpha] : picture.pixels) {
        grey += red == 51 && green == 51 && blue == 51 ? 1 : 0;
        teal += green > red + 30 && blue > red + 30 ? 1 : 0;
    }
    return grey > 50'000 && teal > 2'000;
}

struct XServer {
    explicit XServer(bool hasSharedMemory)
        : program(folder.path(), {},
                  {"sh", "-c", R"(exec Xvfb "$@" 3>number)", "sh", "-displayfd", "3", "-screen", "0", "640x600x24",
                   "-nolisten", "tcp", "-noreset", hasSharedMemory ? "+extension" : "-extension", "MIT-SHM"}) {
        std::string number;
        REQUIRE(eventually([&] { return std::getline(std::ifstream(folder.path() + "/number"), number).good(); }));
        name = ":" + number;
        XInitThreads();
        display = {XOpenDisplay(name.c_str()), XCloseDisplay};
        REQUIRE(display != nullptr);
    }

    [[nodiscard]] Window root() const { return XDefaultRootWindow(display); }

    [[nodiscard]] Window openWindow() const {
        const Window window = XCreateSimpleWindow(display, root(), 0, 0, kWindow.width, kWindow.height, 0, 0, 0);
        XMapWindow(display, window);
        XSync(display, False);
        return window;
    }

    [[nodiscard]] Picture read(Window window, VkExtent2D extent) const {
        XImage* image = XGetImage(display, window, 0, 0, extent.width, extent.height, AllPlanes, ZPixmap);
        Picture picture = {extent.width, extent.height};
        for (uint32_t index = 0; index < extent.width * extent.height; ++index) {
            const unsigned long pixel = XGetPixel(image, index % extent.width, index / extent.width);
            picture.pixels.push_back({uint8_t(pixel >> 16), uint8_t(pixel >> 8), uint8_t(pixel), 255});
        }
        XDestroyImage(image);
        return picture;
    }

    [[nodiscard]] bool mapsSwapchain() const {
        std::string maps;
        std::getline(std::ifstream("/proc/" + std::to_string(program.id()) + "/maps"), maps, '\0');
        return maps.find("scoria swapchain") != std::string::npos;
    }

    TemporaryFolder folder;
    Program program;
    std::string name;
    Owned<Display*> display;
};

Owned<VkSurfaceKHR> createSurface(const Rig& rig, Display* display, Window window, bool isXlib) {
    if (isXlib) {
        return rig.createSurface(vkCreateXlibSurfaceKHR,
                                 {VK_STRUCTURE_TYPE_XLIB_SURFACE_CREATE_INFO_KHR, nullptr, 0, display, window});
    }
    return rig.createSurface(vkCreateXcbSurfaceKHR, {VK_STRUCTURE_TYPE_XCB_SURFACE_CREATE_INFO_KHR, nullptr, 0,
                                                     XGetXCBConnection(display), xcb_window_t(window)});
}

TEST_CASE("An X window shows each frame, is resized and is lost, with and without shared memory") {
    const bool hasSharedMemory = GENERATE(true, false);
    const XServer server(hasSharedMemory);
    const Rig rig;
    for (const bool isXlib : {false, true}) {
        CAPTURE(hasSharedMemory, isXlib);
        const Window window = server.openWindow();
        const Owned<VkSurfaceKHR> surface = createSurface(rig, server.display, window, isXlib);
        Chain chain(rig, swapchainInfo(surface, kWindow));
        for (int seed = 0; seed < 3; ++seed) {
            chain.show(pattern(kWindow, seed));
            CHECK(isSame(server.read(window, kWindow), pattern(kWindow, seed)));
        }
        CHECK(server.mapsSwapchain() == hasSharedMemory);

        XResizeWindow(server.display, window, 101, 77);
        CHECK(chain.acquire() == VK_ERROR_OUT_OF_DATE_KHR);
        VkSurfaceCapabilitiesKHR capabilities = {};
        REQUIRE(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(rig.physical, surface, &capabilities) == VK_SUCCESS);
        VkSwapchainCreateInfoKHR info = swapchainInfo(surface, capabilities.currentExtent);
        info.oldSwapchain = chain.handle;
        Chain resized(rig, info);
        resized.show(pattern({101, 77}, 5));
        CHECK(isSame(server.read(window, {101, 77}), pattern({101, 77}, 5)));

        // An error that reached Xlib would end this program.
        REQUIRE(resized.acquire() == VK_SUCCESS);
        XDestroyWindow(server.display, window);
        resized.present();
        CHECK(vkQueueWaitIdle(rig.queue) == VK_SUCCESS);
        CHECK(resized.acquire() == VK_ERROR_SURFACE_LOST_KHR);
        XSync(server.display, False);
    }
}

TEST_CASE("A swapchain that is out of date stays so, and its presents still signal their fences") {
    const bool isFoundByAcquire = GENERATE(true, false);
    const XServer server(true);
    const Rig rig;
    const Window window = server.openWindow();
    const Owned<VkSurfaceKHR> surface = createSurface(rig, server.display, window, true);
    Chain chain(rig, swapchainInfo(surface, kWindow));
    REQUIRE(chain.acquire() == VK_SUCCESS);
    rig.fill(chain.images[chain.index], chain.format, pattern(kWindow, 1));
    XResizeWindow(server.display, window, 101, 77);
    if (isFoundByAcquire) {
        CHECK(chain.acquire() == VK_ERROR_OUT_OF_DATE_KHR);
        XResizeWindow(server.display, window, kWindow.width, kWindow.height);
    }
    const Owned<VkFence> done = rig.createFence();
    CHECK(chain.present(VK_NULL_HANDLE, done) == VK_ERROR_OUT_OF_DATE_KHR);
    CHECK(vkWaitForFences(rig.device, 1, done.pointer(), VK_TRUE, UINT64_MAX) == VK_SUCCESS);
    XResizeWindow(server.display, window, kWindow.width, kWindow.height);
    CHECK(chain.acquire() == VK_ERROR_OUT_OF_DATE_KHR);
    CHECK(!isSame(server.read(window, kWindow), pattern(kWindow, 1)));
}

TEST_CASE("An X window has one swapchain, through whichever surface, connection or instance") {
    const XServer server(true);
    const XServer otherServer(true);
    const Owned<Display*> otherConnection = {XOpenDisplay(server.name.c_str()), XCloseDisplay};
    const Rig rig;
    const Rig other;
    const auto tryOn = [&](Display* display, Window window) {
        return other.trySwapchain(swapchainInfo(createSurface(other, display, window, false), kWindow));
    };
    const Window window = server.openWindow();
    const Owned<VkSurfaceKHR> surface = createSurface(rig, server.display, window, true);
    Chain chain(rig, swapchainInfo(surface, kWindow));
    CHECK(rig.trySwapchain(swapchainInfo(surface, kWindow)) == VK_ERROR_NATIVE_WINDOW_IN_USE_KHR);
    CHECK(tryOn(server.display, window) == VK_ERROR_NATIVE_WINDOW_IN_USE_KHR);
    CHECK(tryOn(otherConnection, window) == VK_ERROR_NATIVE_WINDOW_IN_USE_KHR);
    CHECK(tryOn(server.display, server.openWindow()) == VK_SUCCESS);
    const Window namesake = otherServer.openWindow();
    REQUIRE(namesake == window);
    CHECK(tryOn(otherServer.display, namesake) == VK_SUCCESS);
    chain.handle = {};
    CHECK(tryOn(otherConnection, window) == VK_SUCCESS);
}

TEST_CASE("The X server's own visual can present, and an unknown one cannot") {
    const XServer server(true);
    const Rig rig;
    const VisualID visual = XVisualIDFromVisual(XDefaultVisual(server.display, 0));
    xcb_connection_t* connection = XGetXCBConnection(server.display);
    CHECK(vkGetPhysicalDeviceXlibPresentationSupportKHR(rig.physical, 0, server.display, visual) == VK_TRUE);
    CHECK(vkGetPhysicalDeviceXcbPresentationSupportKHR(rig.physical, 0, connection, visual) == VK_TRUE);
    CHECK(vkGetPhysicalDeviceXcbPresentationSupportKHR(rig.physical, 0, connection, XCB_NONE) == VK_FALSE);
    const Owned<VkSurfaceKHR> surface = createSurface(rig, server.display, server.openWindow(), false);
    VkBool32 isSupported = VK_FALSE;
    REQUIRE(vkGetPhysicalDeviceSurfaceSupportKHR(rig.physical, 0, surface, &isSupported) == VK_SUCCESS);
    CHECK(isSupported == VK_TRUE);
}

/// A sanitized driver needs its runtime loaded first, which a program from outside the build does not do.
std::vector<std::string> forClient(std::vector<std::string> settings) {
    Dl_info runtime = {};
    if (dladdr(dlsym(RTLD_DEFAULT, "__sanitizer_print_stack_trace"), &runtime) != 0) {
        settings.push_back(std::string("LD_PRELOAD=") + runtime.dli_fname + " libstdc++.so.6");
        settings.emplace_back("ASAN_OPTIONS=detect_leaks=0");
    }
    return settings;
}

TEST_CASE("vkcube shows its cube on an X server") {
    const XServer server(true);
    const Program cube(server.folder.path(), forClient({"DISPLAY=" + server.name}), {"vkcube"});
    CHECK(eventually([&] { return showsCube(server.read(server.root(), kScreen)); }));
}

TEST_CASE("vkcube shows its cube on a Wayland compositor, and ends cleanly in each mode") {
    const TemporaryFolder folder;
    const std::vector<std::string> settings = {"XDG_RUNTIME_DIR=" + folder.path(), "WAYLAND_DISPLAY=socket"};
    std::ofstream(folder.path() + "/weston.ini")
        << "[shell]\nbackground-color=0xff000000\npanel-position=none\nstartup-animation=none\n";
    const Program weston(folder.path(), settings,
                         {"weston", "--backend=headless-backend.so", "--use-pixman",
                          "--config=" + folder.path() + "/weston.ini", "--debug", "--socket=socket", "--log=log",
                          "--width=640", "--height=600"});
    REQUIRE(eventually([&] { return std::filesystem::exists(folder.path() + "/socket"); }));
    for (const VkPresentModeKHR mode : {VK_PRESENT_MODE_MAILBOX_KHR, VK_PRESENT_MODE_FIFO_KHR}) {
        CHECK(Program(folder.path(), forClient(settings),
                      {"vkcube-wayland", "--c", "10", "--present_mode", std::to_string(mode)})
                  .succeeds());
    }
    const Program cube(folder.path(), forClient(settings), {"vkcube-wayland", "--incremental_present"});
    CHECK(eventually([&] {
        const TemporaryFolder shots;
        std::vector<std::string> shotSettings = settings;
        shotSettings.push_back("XDG_PICTURES_DIR=" + shots.path());
        return Program(shots.path(), shotSettings, {"weston-screenshooter"}).succeeds() &&
               showsCube(harness::readPng(std::filesystem::directory_iterator(shots.path())->path()));
    }));
}

} // namespace
} // namespace scoria::test
