// Memory, semaphores and fences that cross to other devices and processes by file descriptor.
#include "base/platform/file_descriptor.hpp"
#include "support/queueing.hpp"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/eventfd.h>
#include <sys/wait.h>

#include <cerrno>

namespace scoria::test {
namespace {

constexpr auto kOpaqueMemory = VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT;
constexpr auto kOpaqueSemaphore = VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT;
constexpr auto kSyncSemaphore = VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_SYNC_FD_BIT;
constexpr auto kOpaqueFence = VK_EXTERNAL_FENCE_HANDLE_TYPE_OPAQUE_FD_BIT;
constexpr auto kSyncFence = VK_EXTERNAL_FENCE_HANDLE_TYPE_SYNC_FD_BIT;
constexpr uint64_t kBriefNanoseconds = 2'000'000;
constexpr VkDeviceSize kSharedBytes = 8192;

/// Validation is off, since the layer cannot follow what another device does to a payload.
struct Sharer : Gpu {
    Sharer()
        : Gpu({.validate = false,
               .extensions = {VK_KHR_EXTERNAL_MEMORY_FD_EXTENSION_NAME, VK_KHR_EXTERNAL_SEMAPHORE_FD_EXTENSION_NAME,
                              VK_KHR_EXTERNAL_FENCE_FD_EXTENSION_NAME},
               .queueCount = 2}) {}

    Owned<VkDeviceMemory> exportableMemory() const {
        const VkExportMemoryAllocateInfo info{VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO, nullptr, kOpaqueMemory};
        return allocate({kSharedBytes, 1, 1}, &info);
    }

    Owned<VkSemaphore> exportableSemaphore(VkExternalSemaphoreHandleTypeFlags handleTypes,
                                           VkSemaphoreType type = VK_SEMAPHORE_TYPE_BINARY) const {
        const VkExportSemaphoreCreateInfo info{VK_STRUCTURE_TYPE_EXPORT_SEMAPHORE_CREATE_INFO, nullptr, handleTypes};
        return createSemaphore(*this, type, &info);
    }

    Owned<VkFence> exportableFence(VkExternalFenceHandleTypeFlags handleTypes) const {
        const VkExportFenceCreateInfo info{VK_STRUCTURE_TYPE_EXPORT_FENCE_CREATE_INFO, nullptr, handleTypes};
        return createFence(*this, &info);
    }

    template <typename Info>
    FileDescriptor exportWith(const char* command, const Info& info) const {
        int file = -2;
        check(function<VkResult (*)(VkDevice, const Info*, int*)>(command)(*this, &info, &file), command);
        return FileDescriptor(file);
    }

    FileDescriptor exportFile(VkDeviceMemory memory) const {
        return exportWith<VkMemoryGetFdInfoKHR>(
            "vkGetMemoryFdKHR", {VK_STRUCTURE_TYPE_MEMORY_GET_FD_INFO_KHR, nullptr, memory, kOpaqueMemory});
    }

    FileDescriptor exportFile(VkSemaphore semaphore, VkExternalSemaphoreHandleTypeFlagBits type) const {
        return exportWith<VkSemaphoreGetFdInfoKHR>(
            "vkGetSemaphoreFdKHR", {VK_STRUCTURE_TYPE_SEMAPHORE_GET_FD_INFO_KHR, nullptr, semaphore, type});
    }

    FileDescriptor exportFile(VkFence fence, VkExternalFenceHandleTypeFlagBits type) const {
        return exportWith<VkFenceGetFdInfoKHR>("vkGetFenceFdKHR",
                                               {VK_STRUCTURE_TYPE_FENCE_GET_FD_INFO_KHR, nullptr, fence, type});
    }

    Owned<VkDeviceMemory> importMemory(int file, VkDeviceSize sizeBytes = kSharedBytes) const {
        const VkImportMemoryFdInfoKHR info{VK_STRUCTURE_TYPE_IMPORT_MEMORY_FD_INFO_KHR, nullptr, kOpaqueMemory, file};
        return allocate({sizeBytes, 1, 1}, &info);
    }

    VkResult importInto(VkSemaphore semaphore, VkExternalSemaphoreHandleTypeFlagBits type, int file,
                        VkSemaphoreImportFlags flags = 0) const {
        const VkImportSemaphoreFdInfoKHR info{
            VK_STRUCTURE_TYPE_IMPORT_SEMAPHORE_FD_INFO_KHR, nullptr, semaphore, flags, type, file};
        return function<PFN_vkImportSemaphoreFdKHR>("vkImportSemaphoreFdKHR")(*this, &info);
    }

    VkResult importInto(VkFence fence, VkExternalFenceHandleTypeFlagBits type, int file,
                        VkFenceImportFlags flags = 0) const {
        const VkImportFenceFdInfoKHR info{
            VK_STRUCTURE_TYPE_IMPORT_FENCE_FD_INFO_KHR, nullptr, fence, flags, type, file};
        return function<PFN_vkImportFenceFdKHR>("vkImportFenceFdKHR")(*this, &info);
    }
};

/// A buffer at the start of the shared memory, and an image in its second half.
struct SharedResources {
    static constexpr VkExtent3D kExtent{8, 8, 1};

    SharedResources(const Device& device, VkDeviceMemory memory) {
        const VkExternalMemoryBufferCreateInfo externalBuffer{VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_BUFFER_CREATE_INFO,
                                                              nullptr, kOpaqueMemory};
        buffer = device.create(vkCreateBuffer, vkDestroyBuffer,
                               {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, &externalBuffer, 0, kSharedBytes / 2,
                                VK_BUFFER_USAGE_TRANSFER_DST_BIT});
        const VkExternalMemoryImageCreateInfo externalImage{VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_IMAGE_CREATE_INFO,
                                                            nullptr, kOpaqueMemory};
        image =
            device.create(vkCreateImage, vkDestroyImage,
                          {VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO, &externalImage, 0, VK_IMAGE_TYPE_2D, VK_FORMAT_R32_UINT,
                           kExtent, 1, 1, VK_SAMPLE_COUNT_1_BIT, VK_IMAGE_TILING_OPTIMAL, kTransferUsage});
        check(vkBindBufferMemory(device, buffer, memory, 0), "bind a buffer");
        check(vkBindImageMemory(device, image, memory, kSharedBytes / 2), "bind an image");
    }

    Owned<VkBuffer> buffer;
    Owned<VkImage> image;
};

/// The numbers of the files in the child process.
enum PeerFile : uint16_t { MemoryFile = 200, TimelineFile, BinaryFile, FenceFile, SyncFile };

pid_t spawnPeer(std::initializer_list<FileDescriptor> files) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    int number = MemoryFile;
    for (const FileDescriptor& file : files) {
        posix_spawn_file_actions_adddup2(&actions, file.get(), number++);
    }
    std::string filter = "[peer]";
    char* const arguments[] = {program_invocation_name, filter.data(), nullptr};
    pid_t child = 0;
    const int error = posix_spawnp(&child, arguments[0], &actions, nullptr, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    REQUIRE(error == 0);
    return child;
}

bool isReadable(const FileDescriptor& file, int timeoutMilliseconds = 0) {
    pollfd polled{file.get(), POLLIN, 0};
    return poll(&polled, 1, timeoutMilliseconds) == 1 && (polled.revents & POLLIN) != 0;
}

bool isOpen(int file) {
    return fcntl(file, F_GETFD) >= 0;
}

} // namespace

TEST_CASE("Two processes share a buffer, an image, semaphores and fences", "[external][scoria]") {
    constexpr uint32_t kTexel = 0xC0FFEE;
    const Sharer gpu;
    const Owned<VkDeviceMemory> memory = gpu.exportableMemory();
    const SharedResources shared(gpu, memory);
    const Owned<VkSemaphore> timeline = gpu.exportableSemaphore(kOpaqueSemaphore, VK_SEMAPHORE_TYPE_TIMELINE);
    const Owned<VkSemaphore> binary = gpu.exportableSemaphore(kOpaqueSemaphore);
    const Owned<VkFence> copied = gpu.exportableFence(kOpaqueFence);
    const Owned<VkFence> cleared = gpu.exportableFence(kSyncFence);
    const Owned<VkCommandBuffer> clear = recordCommands(gpu, [&](VkCommandBuffer commands) {
        const VkClearColorValue color{.uint32 = {kTexel}};
        const VkImageSubresourceRange range{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
        vkCmdClearColorImage(commands, shared.image, VK_IMAGE_LAYOUT_GENERAL, &color, 1, &range);
    });
    submit(gpu, {.wait = {timeline, 1}, .commands = clear, .signal = {binary}, .fence = cleared});

    const pid_t peer = spawnPeer({gpu.exportFile(memory), gpu.exportFile(timeline, kOpaqueSemaphore),
                                  gpu.exportFile(binary, kOpaqueSemaphore), gpu.exportFile(copied, kOpaqueFence),
                                  gpu.exportFile(cleared, kSyncFence)});
    CHECK(waitFor(gpu, copied) == VK_SUCCESS);
    CHECK(waitFor(gpu, {timeline, 2}, 0) == VK_SUCCESS);
    void* mapped = nullptr;
    check(vkMapMemory(gpu, memory, 0, VK_WHOLE_SIZE, 0, &mapped), "map memory");
    const auto* texels = static_cast<const uint32_t*>(mapped);
    CHECK(std::count(texels, texels + 65, kTexel) == 64);
    signalFromHost(gpu, {timeline, 3});
    int status = -1;
    CHECK(waitpid(peer, &status, 0) == peer);
    CHECK(status == 0);
    CHECK(vkGetFenceStatus(gpu, copied) == VK_NOT_READY);
    check(vkDeviceWaitIdle(gpu), "wait");
}

TEST_CASE("The other process of the test above", "[.peer]") {
    const Sharer gpu;
    const Owned<VkDeviceMemory> memory = gpu.importMemory(MemoryFile);
    const SharedResources shared(gpu, memory);
    const Owned<VkSemaphore> timeline = createSemaphore(gpu, VK_SEMAPHORE_TYPE_TIMELINE);
    const Owned<VkSemaphore> binary = createSemaphore(gpu, VK_SEMAPHORE_TYPE_BINARY);
    const Owned<VkFence> copied = createFence(gpu);
    const Owned<VkFence> cleared = createFence(gpu);
    REQUIRE(gpu.importInto(timeline, kOpaqueSemaphore, TimelineFile) == VK_SUCCESS);
    REQUIRE(gpu.importInto(binary, kOpaqueSemaphore, BinaryFile) == VK_SUCCESS);
    REQUIRE(gpu.importInto(copied, kOpaqueFence, FenceFile) == VK_SUCCESS);
    REQUIRE(gpu.importInto(cleared, kSyncFence, SyncFile, VK_FENCE_IMPORT_TEMPORARY_BIT) == VK_SUCCESS);
    const Owned<VkCommandBuffer> copy = recordCommands(gpu, [&](VkCommandBuffer commands) {
        const VkBufferImageCopy region{.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                       .imageExtent = SharedResources::kExtent};
        vkCmdCopyImageToBuffer(commands, shared.image, VK_IMAGE_LAYOUT_GENERAL, shared.buffer, 1, &region);
    });
    submit(gpu, {.wait = {binary}, .commands = copy, .signal = {timeline, 2}, .fence = copied});
    CHECK(waitFor(gpu, cleared, kBriefNanoseconds) == VK_TIMEOUT);
    CHECK(waitFor(gpu, copied, kBriefNanoseconds) == VK_TIMEOUT);
    signalFromHost(gpu, {timeline, 1});
    CHECK(waitFor(gpu, cleared) == VK_SUCCESS);
    CHECK(waitFor(gpu, {timeline, 3}) == VK_SUCCESS);
    check(vkResetFences(gpu, 1, copied.pointer()), "reset a fence");
    check(vkDeviceWaitIdle(gpu), "wait");
}

TEST_CASE("A sync file becomes readable with its work, and takes the signal from its fence", "[external][scoria]") {
    const Sharer gpu;
    const Owned<VkSemaphore> gate = createSemaphore(gpu, VK_SEMAPHORE_TYPE_TIMELINE);
    const Owned<VkFence> fence = gpu.exportableFence(kSyncFence);
    submit(gpu, {.wait = {gate, 1}, .fence = fence});
    const FileDescriptor pending = gpu.exportFile(fence, kSyncFence);
    CHECK_FALSE(isReadable(pending, 2));
    signalFromHost(gpu, {gate, 1});
    check(vkQueueWaitIdle(gpu.queue()), "wait");
    CHECK(isReadable(pending));
    CHECK(vkGetFenceStatus(gpu, fence) == VK_NOT_READY);

    submit(gpu, {.fence = fence});
    CHECK(waitFor(gpu, fence) == VK_SUCCESS);
    CHECK(gpu.exportFile(fence, kSyncFence).get() == -1);
    CHECK(vkGetFenceStatus(gpu, fence) == VK_NOT_READY);
}

TEST_CASE("Work that needs no more of the host exports as -1, once it is done", "[external][scoria]") {
    const Sharer gpu;
    const Buffer filled(gpu, 16 << 20);
    const Owned<VkSemaphore> between = createSemaphore(gpu, VK_SEMAPHORE_TYPE_TIMELINE);
    const Owned<VkSemaphore> semaphore = gpu.exportableSemaphore(kSyncSemaphore);
    const Owned<VkFence> fence = gpu.exportableFence(kSyncFence);
    for (uint32_t round = 1; round <= 6; ++round) {
        const Owned<VkCommandBuffer> fill = recordCommands(
            gpu, [&](VkCommandBuffer commands) { vkCmdFillBuffer(commands, filled, 0, VK_WHOLE_SIZE, round); });
        submit(gpu, {.wait = {between, round}, .signal = {semaphore}, .fence = fence});
        submit(gpu, {.commands = fill, .signal = {between, round}, .queue = 1});
        for (const bool isFence : {round % 2 == 0, round % 2 != 0}) {
            CHECK((isFence ? gpu.exportFile(fence, kSyncFence) : gpu.exportFile(semaphore, kSyncSemaphore)).get() ==
                  -1);
            CHECK(filled.as<uint32_t>().back() == round);
        }
        CHECK(vkGetFenceStatus(gpu, fence) == VK_NOT_READY);
        check(vkDeviceWaitIdle(gpu), "wait");
    }
}

TEST_CASE("An imported sync file is exported as itself, and as -1 once it is signalled", "[external][scoria]") {
    const Sharer gpu;
    const FileDescriptor event(eventfd(0, EFD_CLOEXEC));
    const Owned<VkFence> fence = gpu.exportableFence(kSyncFence);
    const auto passThrough = [&](int file) {
        REQUIRE(gpu.importInto(fence, kSyncFence, file, VK_FENCE_IMPORT_TEMPORARY_BIT) == VK_SUCCESS);
        return gpu.exportFile(fence, kSyncFence);
    };
    CHECK(passThrough(-1).get() == -1);
    CHECK(eventfd_write(passThrough(dup(event.get())).get(), 1) == 0);
    CHECK(isReadable(event));
    CHECK(passThrough(dup(event.get())).get() == -1);
}

TEST_CASE("A queue waits for any pollable file, once", "[external][scoria]") {
    const Sharer gpu;
    const FileDescriptor event(eventfd(0, EFD_CLOEXEC));
    const Owned<VkSemaphore> semaphore = gpu.exportableSemaphore(kSyncSemaphore);
    const Owned<VkFence> fence = createFence(gpu);
    REQUIRE(gpu.importInto(semaphore, kSyncSemaphore, dup(event.get()), VK_SEMAPHORE_IMPORT_TEMPORARY_BIT) ==
            VK_SUCCESS);
    submit(gpu, {.wait = {semaphore}, .fence = fence});
    CHECK(waitFor(gpu, fence, kBriefNanoseconds) == VK_TIMEOUT);
    eventfd_write(event.get(), 1);
    CHECK(waitFor(gpu, fence) == VK_SUCCESS);

    // The semaphore has its own payload back, so this export does not see the event.
    const Owned<VkSemaphore> gate = createSemaphore(gpu, VK_SEMAPHORE_TYPE_TIMELINE);
    submit(gpu, {.wait = {gate, 1}, .signal = {semaphore}});
    const FileDescriptor pending = gpu.exportFile(semaphore, kSyncSemaphore);
    CHECK_FALSE(isReadable(pending));
    signalFromHost(gpu, {gate, 1});
    CHECK(isReadable(pending, 60'000));
    check(vkDeviceWaitIdle(gpu), "wait");
}

TEST_CASE("A temporary import lasts until the fence is reset", "[external][scoria]") {
    const Sharer gpu;
    const Owned<VkFence> source = gpu.exportableFence(kOpaqueFence);
    const Owned<VkFence> fence = createFence(gpu);
    const int file = gpu.exportFile(source, kOpaqueFence).release();
    REQUIRE(gpu.importInto(fence, kOpaqueFence, file, VK_FENCE_IMPORT_TEMPORARY_BIT) == VK_SUCCESS);
    CHECK_FALSE(isOpen(file));
    submit(gpu, {.fence = source});
    CHECK(waitFor(gpu, fence) == VK_SUCCESS);
    check(vkResetFences(gpu, 1, fence.pointer()), "reset a fence");
    CHECK(vkGetFenceStatus(gpu, fence) == VK_NOT_READY);
    CHECK(vkGetFenceStatus(gpu, source) == VK_SUCCESS);

    REQUIRE(gpu.importInto(fence, kSyncFence, -1, VK_FENCE_IMPORT_TEMPORARY_BIT) == VK_SUCCESS);
    CHECK(vkGetFenceStatus(gpu, fence) == VK_SUCCESS);
}

TEST_CASE("A file of the wrong kind is refused, and stays the application's", "[external][scoria]") {
    const Sharer gpu;
    const FileDescriptor memory = gpu.exportFile(gpu.exportableMemory());
    const FileDescriptor binary = gpu.exportFile(gpu.exportableSemaphore(kOpaqueSemaphore), kOpaqueSemaphore);
    const FileDescriptor event(eventfd(0, EFD_CLOEXEC));
    const Owned<VkSemaphore> timeline = createSemaphore(gpu, VK_SEMAPHORE_TYPE_TIMELINE);
    const Owned<VkFence> fence = createFence(gpu);
    for (const int file : {memory.get(), binary.get(), event.get()}) {
        CHECK(gpu.importInto(timeline, kOpaqueSemaphore, file) == VK_ERROR_INVALID_EXTERNAL_HANDLE);
        CHECK(gpu.importInto(fence, kOpaqueFence, file) == VK_ERROR_INVALID_EXTERNAL_HANDLE);
        CHECK_THROWS(gpu.importMemory(file, 2 * kSharedBytes));
        CHECK(isOpen(file));
    }
    CHECK(gpu.importInto(fence, kSyncFence, memory.get(), VK_FENCE_IMPORT_TEMPORARY_BIT) ==
          VK_ERROR_INVALID_EXTERNAL_HANDLE);
    CHECK(ftruncate(memory.get(), 0) != 0);
}

TEST_CASE("Losing a device frees those who wait for it elsewhere, and its own waiters", "[external][scoria]") {
    const Sharer other;
    const Owned<VkSemaphore> never = other.exportableSemaphore(kOpaqueSemaphore, VK_SEMAPHORE_TYPE_TIMELINE);
    const Owned<VkFence> watched = createFence(other);
    const Sharer gpu;
    const Owned<VkSemaphore> gate = createSemaphore(gpu, VK_SEMAPHORE_TYPE_TIMELINE);
    const Owned<VkSemaphore> imported = createSemaphore(gpu, VK_SEMAPHORE_TYPE_TIMELINE);
    const Owned<VkSemaphore> semaphore = gpu.exportableSemaphore(kSyncSemaphore);
    const Owned<VkFence> fence = gpu.exportableFence(kOpaqueFence);
    REQUIRE(gpu.importInto(imported, kOpaqueSemaphore, other.exportFile(never, kOpaqueSemaphore).release()) ==
            VK_SUCCESS);
    REQUIRE(other.importInto(watched, kOpaqueFence, gpu.exportFile(fence, kOpaqueFence).release()) == VK_SUCCESS);
    // To clear attachments outside a render pass loses the device.
    const Owned<VkCommandBuffer> fatal = recordCommands(gpu, [](VkCommandBuffer commands) {
        const VkClearAttachment attachment{VK_IMAGE_ASPECT_COLOR_BIT};
        const VkClearRect rect{{{0, 0}, {1, 1}}, 0, 1};
        vkCmdClearAttachments(commands, 1, &attachment, 1, &rect);
    });
    submit(gpu, {.wait = {gate, 1}, .commands = fatal});
    submit(gpu, {.signal = {semaphore}, .fence = fence});
    const FileDescriptor pending = gpu.exportFile(semaphore, kSyncSemaphore);
    signalFromHost(gpu, {gate, 1});
    CHECK(waitFor(gpu, {imported, 1}) == VK_ERROR_DEVICE_LOST);
    CHECK(isReadable(pending, 60'000));
    CHECK(waitFor(other, watched) == VK_SUCCESS);
}

} // namespace scoria::test
