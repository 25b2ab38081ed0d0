// Swapchains on a headless surface, seen through the frames that SCORIA_FRAMES saves.
#include "../temporary_folder.hpp"
#include "rig.hpp"
#include "sandbox.hpp"
#include "scoria/vulkan.hpp"

#include "icd/generated/presentation_newer.hpp"

#include <catch2/catch.hpp>

#include <dlfcn.h>
#include <xcb/xcb.h>

#include <vulkan/vulkan_xcb.h>

#include <filesystem>
#include <fstream>

namespace scoria::test {
namespace {

/// The rows of an image this wide are padded.
constexpr VkExtent2D kExtent = {256, 19};

struct FramesSetting {
    explicit FramesSetting(const std::string& folder) { setenv("SCORIA_FRAMES", folder.c_str(), 1); }
    ~FramesSetting() { unsetenv("SCORIA_FRAMES"); }
};

struct Headless {
    [[nodiscard]] std::string framePath(int number) const {
        return frames + "/frame-00000" + std::to_string(number) + ".png";
    }
    [[nodiscard]] Picture frame(int number) const { return harness::readPng(framePath(number)); }

    TemporaryFolder folder;
    std::string frames = folder.path() + "/new/frames";
    FramesSetting setting{frames};
    Rig rig;
    Owned<VkSurfaceKHR> surface =
        rig.createSurface(vkCreateHeadlessSurfaceEXT, {.sType = VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT});
};

TEST_CASE_METHOD(Headless, "Each presented frame becomes a numbered PNG, in every format and colour space") {
    std::array<VkSurfaceFormatKHR, 8> formats = {};
    uint32_t count = formats.size();
    REQUIRE(vkGetPhysicalDeviceSurfaceFormatsKHR(rig.physical, surface, &count, formats.data()) == VK_SUCCESS);
    REQUIRE(count == formats.size());
    const size_t choice = GENERATE(range(0, 8));
    VkSwapchainCreateInfoKHR info = swapchainInfo(surface, kExtent, formats.at(choice).format);
    info.imageColorSpace = formats.at(choice).colorSpace;
    CHECK(info.imageColorSpace == (choice < 4 ? VK_COLOR_SPACE_SRGB_NONLINEAR_KHR : VK_COLOR_SPACE_PASS_THROUGH_EXT));
    Chain chain(rig, info);
    for (int number = 0; number < 5; ++number) {
        chain.show(pattern(kExtent, number));
        CHECK(isSame(frame(number), pattern(kExtent, number)));
    }
    CHECK(!std::filesystem::exists(framePath(5)));
}

TEST_CASE_METHOD(Headless, "A frame is whole and unchanged, whatever its present regions and HDR metadata") {
    Chain chain(rig, swapchainInfo(surface, kExtent));
    Picture picture = pattern(kExtent, 3);
    chain.show(picture);
    const VkHdrMetadataEXT metadata = {.sType = VK_STRUCTURE_TYPE_HDR_METADATA_EXT, .maxLuminance = 1000};
    const auto set = reinterpret_cast<PFN_vkSetHdrMetadataEXT>(vkGetDeviceProcAddr(rig.device, "vkSetHdrMetadataEXT"));
    REQUIRE(set != nullptr);
    set(rig.device, 1, chain.handle.pointer(), &metadata);
    picture.pixels.at(2 * kExtent.width + 5) = {9, 9, 9, 255};
    chain.changes = {{{5, 2}, {1, 1}, 0}};
    chain.show(picture);
    CHECK(isSame(frame(1), picture));
}

TEST_CASE_METHOD(Headless, "A surface says that it takes no protected swapchain") {
    const VkPhysicalDeviceSurfaceInfo2KHR info = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR, nullptr,
                                                  surface};
    VkSurfaceProtectedCapabilitiesKHR protection = {VK_STRUCTURE_TYPE_SURFACE_PROTECTED_CAPABILITIES_KHR, nullptr,
                                                    VK_TRUE};
    VkSurfaceCapabilities2KHR capabilities = {VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR, &protection};
    REQUIRE(vkGetPhysicalDeviceSurfaceCapabilities2KHR(rig.physical, &info, &capabilities) == VK_SUCCESS);
    CHECK(protection.supportsProtected == VK_FALSE);
}

TEST_CASE_METHOD(Headless, "A surface says that its swapchain images can be drawn to with several samples") {
    const VkPhysicalDeviceSurfaceInfo2KHR info = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR, nullptr,
                                                  surface};
    VkSwapchainFlagsSurfaceCapabilitiesEXT flags = {VK_STRUCTURE_TYPE_SWAPCHAIN_FLAGS_SURFACE_CAPABILITIES_EXT};
    VkSurfaceCapabilities2KHR capabilities = {VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR, &flags};
    REQUIRE(vkGetPhysicalDeviceSurfaceCapabilities2KHR(rig.physical, &info, &capabilities) == VK_SUCCESS);
    CHECK((flags.swapchainSupportedFlags & VK_SWAPCHAIN_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT) != 0);
}

TEST_CASE_METHOD(Headless, "With no X or Wayland library the driver presents, and names the one that a call needs",
                 "[.hidden-libraries]") {
    for (const char* library : {"libxcb.so.1", "libX11.so.6", "libwayland-client.so.0"}) {
        REQUIRE(dlopen(library, RTLD_NOW) == nullptr);
    }
    Chain(rig, swapchainInfo(surface, kExtent)).show(pattern(kExtent, 2));
    CHECK(isSame(frame(0), pattern(kExtent, 2)));
    CHECK(vkGetPhysicalDeviceXcbPresentationSupportKHR(rig.physical, 0, nullptr, 0) == VK_FALSE);
    REQUIRE(rig.errors.size() == 1);
    CHECK_THAT(rig.errors[0], Catch::StartsWith("cannot load a library") && Catch::Contains("libxcb.so.1"));
}

TEST_CASE_METHOD(Headless, "A frame never replaces a file") {
    std::filesystem::create_directories(frames);
    harness::writePng(pattern({3, 3}, 9), framePath(0));
    Chain(rig, swapchainInfo(surface, kExtent)).show(pattern(kExtent, 1));
    CHECK(isSame(frame(0), pattern({3, 3}, 9)));
    CHECK(isSame(frame(1), pattern(kExtent, 1)));
}

TEST_CASE_METHOD(Headless, "A folder that cannot be written gets one message, and presenting goes on") {
    std::ofstream(folder.path() + "/new") << "a file in the way";
    Chain chain(rig, swapchainInfo(surface, kExtent));
    for (int number = 0; number < 3; ++number) {
        chain.show(pattern(kExtent, number));
    }
    REQUIRE(rig.errors.size() == 1);
    CHECK_THAT(rig.errors[0], Catch::StartsWith("SCORIA_FRAMES: cannot write to '" + frames + "': Not a directory"));
}

TEST_CASE_METHOD(Headless, "A present returns at once, and shows its image only after its semaphore") {
    Chain chain(rig, swapchainInfo(surface, kExtent));
    REQUIRE(chain.acquire() == VK_SUCCESS);
    rig.fill(chain.images[chain.index], chain.format, pattern(kExtent, 7));

    // Another queue signals the semaphore, once the host has signalled the gate.
    const VkSemaphoreCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO};
    const VkSemaphoreTypeCreateInfo type = {VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, nullptr,
                                            VK_SEMAPHORE_TYPE_TIMELINE};
    const auto drawn = rig.create(vkCreateSemaphore, vkDestroySemaphore, info);
    const auto gate = rig.create(vkCreateSemaphore, vkDestroySemaphore, {info.sType, &type});
    const VkSemaphoreSubmitInfo wait = {VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, nullptr, gate, 1};
    const VkSemaphoreSubmitInfo signal = {VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, nullptr, drawn};
    const VkSubmitInfo2 submit = {VK_STRUCTURE_TYPE_SUBMIT_INFO_2, nullptr, 0, 1, &wait, 0, nullptr, 1, &signal};
    VkQueue other = VK_NULL_HANDLE;
    vkGetDeviceQueue(rig.device, 0, 1, &other);
    REQUIRE(vkQueueSubmit2(other, 1, &submit, VK_NULL_HANDLE) == VK_SUCCESS);

    const Owned<VkFence> done = rig.createFence();
    CHECK(chain.present(drawn, done) == VK_SUCCESS);
    CHECK(chain.acquire(0) == VK_SUCCESS);
    CHECK(chain.acquire(20'000'000) == VK_TIMEOUT);
    CHECK(vkGetFenceStatus(rig.device, done) == VK_NOT_READY);
    CHECK(!std::filesystem::exists(framePath(0)));

    const VkSemaphoreSignalInfo open = {VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, gate, 1};
    REQUIRE(vkSignalSemaphore(rig.device, &open) == VK_SUCCESS);
    REQUIRE(vkWaitForFences(rig.device, 1, done.pointer(), VK_TRUE, UINT64_MAX) == VK_SUCCESS);
    CHECK(isSame(frame(0), pattern(kExtent, 7)));
    CHECK(chain.acquire(0) == VK_SUCCESS);
}

TEST_CASE_METHOD(Headless, "A released image can be acquired again, and is not shown") {
    Chain chain(rig, swapchainInfo(surface, kExtent));
    REQUIRE(chain.acquire() == VK_SUCCESS);
    REQUIRE(chain.acquire() == VK_SUCCESS);
    CHECK(chain.acquire(0) == VK_NOT_READY);
    const uint32_t released = chain.index;
    const VkReleaseSwapchainImagesInfoEXT info = {VK_STRUCTURE_TYPE_RELEASE_SWAPCHAIN_IMAGES_INFO_EXT, nullptr,
                                                  chain.handle, 1, &released};
    const auto release = reinterpret_cast<PFN_vkReleaseSwapchainImagesEXT>(
        vkGetDeviceProcAddr(rig.device, "vkReleaseSwapchainImagesEXT"));
    REQUIRE(release(rig.device, &info) == VK_SUCCESS);
    CHECK(chain.acquire(0) == VK_SUCCESS);
    CHECK(chain.index == released);
    CHECK(!std::filesystem::exists(framePath(0)));
}

TEST_CASE_METHOD(Headless, "A surface has one swapchain, until that is retired or destroyed") {
    VkSwapchainCreateInfoKHR info = swapchainInfo(surface, kExtent);
    CHECK(rig.trySwapchain(info) == VK_SUCCESS);
    Chain first(rig, info);
    CHECK(rig.trySwapchain(info) == VK_ERROR_NATIVE_WINDOW_IN_USE_KHR);
    CHECK(rig.trySwapchain(info) == VK_ERROR_NATIVE_WINDOW_IN_USE_KHR);
    first.show(pattern(kExtent, 1));
    const Owned<VkSurfaceKHR> other =
        rig.createSurface(vkCreateHeadlessSurfaceEXT, {.sType = VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT});
    CHECK(rig.trySwapchain(swapchainInfo(other, kExtent)) == VK_SUCCESS);

    info.oldSwapchain = first.handle;
    const Chain second(rig, info);
    first.handle = {};
    CHECK(rig.trySwapchain(swapchainInfo(surface, kExtent)) == VK_ERROR_NATIVE_WINDOW_IN_USE_KHR);
}

TEST_CASE_METHOD(Headless, "A replaced swapchain shows what was acquired, and gives no more") {
    Chain old(rig, swapchainInfo(surface, kExtent));
    REQUIRE(old.acquire() == VK_SUCCESS);
    rig.fill(old.images[old.index], old.format, pattern(kExtent, 1));
    VkSwapchainCreateInfoKHR info = swapchainInfo(surface, {33, 7});
    info.oldSwapchain = old.handle;
    Chain resized(rig, info);
    CHECK(old.present() == VK_SUCCESS);
    CHECK(old.acquire() == VK_ERROR_OUT_OF_DATE_KHR);
    resized.show(pattern({33, 7}, 2));
    CHECK(isSame(frame(0), pattern(kExtent, 1)));
    CHECK(isSame(frame(1), pattern({33, 7}, 2)));
}

TEST_CASE_METHOD(Headless, "An image bound to a mutable swapchain's memory writes its frame") {
    const std::array formats = {VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB};
    const VkImageFormatListCreateInfo list = {VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO, nullptr, 2,
                                              formats.data()};
    VkSwapchainCreateInfoKHR info = swapchainInfo(surface, kExtent);
    info.pNext = &list;
    info.flags = VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR;
    Chain chain(rig, info);
    chain.show(pattern(kExtent, 0));
    REQUIRE(chain.acquire() == VK_SUCCESS);

    const VkImageSwapchainCreateInfoKHR owner = {VK_STRUCTURE_TYPE_IMAGE_SWAPCHAIN_CREATE_INFO_KHR, &list,
                                                 chain.handle};
    const auto alias = rig.create(vkCreateImage, vkDestroyImage,
                                  {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                   .pNext = &owner,
                                   .flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT,
                                   .imageType = VK_IMAGE_TYPE_2D,
                                   .format = info.imageFormat,
                                   .extent = {kExtent.width, kExtent.height, 1},
                                   .mipLevels = 1,
                                   .arrayLayers = 1,
                                   .samples = VK_SAMPLE_COUNT_1_BIT,
                                   .usage = info.imageUsage});
    const VkBindImageMemorySwapchainInfoKHR memory = {VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_SWAPCHAIN_INFO_KHR, nullptr,
                                                      chain.handle, chain.index};
    const VkBindImageMemoryInfo bind = {VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_INFO, &memory, alias};
    REQUIRE(vkBindImageMemory2(rig.device, 1, &bind) == VK_SUCCESS);
    rig.fill(alias, chain.format, pattern(kExtent, 4));
    REQUIRE(chain.present() == VK_SUCCESS);
    REQUIRE(vkQueueWaitIdle(rig.queue) == VK_SUCCESS);
    CHECK(isSame(frame(1), pattern(kExtent, 4)));
}

} // namespace
} // namespace scoria::test
