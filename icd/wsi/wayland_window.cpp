// Wayland surfaces. A compositor keeps a buffer for as long as it likes, so each frame is copied into one that it has
// released. The protocol's inline functions would link its library, so requests are marshalled here.
#include "base/platform/shared_library.hpp"
#include "base/platform/shared_memory.hpp"
#include "icd/wsi/window_surface.hpp"
#include "scoria/function_ref.hpp"
#include "scoria/surface.hpp"

#include <vulkan/vulkan_wayland.h>
#include <wayland-client.h>

#include <chrono>
#include <utility>

namespace scoria {
namespace {

constexpr VkPresentModeKHR kModes[] = {VK_PRESENT_MODE_MAILBOX_KHR, VK_PRESENT_MODE_FIFO_KHR};
constexpr size_t kMaxBuffers = 4;
/// A hidden window is never asked for a frame, and its application must still make progress.
constexpr std::chrono::milliseconds kLongestWait(1000);

struct Wayland {
    SharedLibrary library{"libwayland-client.so.0"};
    SCORIA_IMPORT(library, wl_buffer_interface);
    SCORIA_IMPORT(library, wl_callback_interface);
    SCORIA_IMPORT(library, wl_display_cancel_read);
    SCORIA_IMPORT(library, wl_display_create_queue);
    SCORIA_IMPORT(library, wl_display_dispatch_queue_pending);
    SCORIA_IMPORT(library, wl_display_flush);
    SCORIA_IMPORT(library, wl_display_get_fd);
    SCORIA_IMPORT(library, wl_display_prepare_read_queue);
    SCORIA_IMPORT(library, wl_display_read_events);
    SCORIA_IMPORT(library, wl_display_roundtrip_queue);
    SCORIA_IMPORT(library, wl_event_queue_destroy);
    SCORIA_IMPORT(library, wl_proxy_add_listener);
    SCORIA_IMPORT(library, wl_proxy_create_wrapper);
    SCORIA_IMPORT(library, wl_proxy_destroy);
    SCORIA_IMPORT(library, wl_proxy_get_version);
    SCORIA_IMPORT(library, wl_proxy_marshal_flags);
    SCORIA_IMPORT(library, wl_proxy_set_queue);
    SCORIA_IMPORT(library, wl_proxy_wrapper_destroy);
    SCORIA_IMPORT(library, wl_registry_interface);
    SCORIA_IMPORT(library, wl_shm_interface);
    SCORIA_IMPORT(library, wl_shm_pool_interface);
};

const Wayland& wayland() {
    return imported<Wayland>();
}

template <typename T>
using Owned = std::unique_ptr<T, void (*)(T*)>;
using Proxy = Owned<wl_proxy>;

template <typename T>
Owned<T> own(T* object, void (*destroy)(T*)) {
    if (object == nullptr) {
        throw std::bad_alloc();
    }
    return {object, destroy};
}

template <typename... Arguments>
void send(const Proxy& proxy, uint32_t request, Arguments... arguments) {
    const uint32_t version = wayland().wl_proxy_get_version(proxy.get());
    wayland().wl_proxy_marshal_flags(proxy.get(), request, nullptr, version, 0, arguments...);
}

/// Sends a request that makes an object, with null among the arguments where the new object goes.
template <typename... Arguments>
Proxy create(const Proxy& parent, uint32_t request, const wl_interface* type, Arguments... arguments) {
    return own(wayland().wl_proxy_marshal_flags(parent.get(), request, type, 1, 0, arguments...),
               wayland().wl_proxy_destroy);
}

template <typename Listener>
void listen(const Proxy& proxy, const Listener& listener, void* data) {
    wayland().wl_proxy_add_listener(proxy.get(), reinterpret_cast<void (**)()>(const_cast<Listener*>(&listener)), data);
}

/// A stand-in for one of the application's objects, whose children send their events to `queue`.
Proxy wrap(void* object, wl_event_queue* queue) {
    Proxy wrapper = own<wl_proxy>(static_cast<wl_proxy*>(wayland().wl_proxy_create_wrapper(object)),
                                  [](wl_proxy* each) { wayland().wl_proxy_wrapper_destroy(each); });
    wayland().wl_proxy_set_queue(wrapper.get(), queue);
    return wrapper;
}

void requireConnection(int result) {
    if (result < 0) {
        throw Error(VK_ERROR_SURFACE_LOST_KHR);
    }
}

Proxy bindSharedMemory(wl_display* display, wl_event_queue* queue) {
    static constexpr wl_registry_listener kListener = {
        [](void* found, wl_registry* /*registry*/, uint32_t name, const char* type, uint32_t /*version*/) {
            if (std::string_view(type) == "wl_shm") {
                *static_cast<std::optional<uint32_t>*>(found) = name;
            }
        },
        [](void* /*found*/, wl_registry* /*registry*/, uint32_t /*name*/) {}};
    std::optional<uint32_t> name;
    const Proxy registry =
        create(wrap(display, queue), WL_DISPLAY_GET_REGISTRY, wayland().wl_registry_interface, nullptr);
    listen(registry, kListener, &name);
    requireConnection(wayland().wl_display_roundtrip_queue(display, queue));
    if (!name) {
        throw Error(VK_ERROR_INITIALIZATION_FAILED, "the Wayland compositor has no wl_shm");
    }
    return create(registry, WL_REGISTRY_BIND, wayland().wl_shm_interface, *name, "wl_shm", uint32_t{1}, nullptr);
}

class ShmBuffer {
public:
    ShmBuffer(const Proxy& shm, const Surface& shape, wl_shm_format format)
        : rowBytes_(shape.width * 4), setBits_(format == WL_SHM_FORMAT_XRGB8888 ? 0xff000000 : 0),
          memory_("scoria swapchain", size_t{rowBytes_} * shape.height), proxy_(nullptr, nullptr) {
        static constexpr wl_buffer_listener kListener = {
            [](void* isHeld, wl_buffer* /*buffer*/) { *static_cast<bool*>(isHeld) = false; }};
        const Proxy pool = create(shm, WL_SHM_CREATE_POOL, wayland().wl_shm_pool_interface, nullptr,
                                  memory_.descriptor(), rowBytes_ * shape.height);
        proxy_ = create(pool, WL_SHM_POOL_CREATE_BUFFER, wayland().wl_buffer_interface, nullptr, 0, shape.width,
                        shape.height, rowBytes_, uint32_t{format});
        send(pool, WL_SHM_POOL_DESTROY);
        listen(proxy_, kListener, &isHeld_);
    }

    ~ShmBuffer() { send(proxy_, WL_BUFFER_DESTROY); }

    [[nodiscard]] bool isHeld() const { return isHeld_; }

    void attach(const Proxy& surface, const Surface& pixels) {
        auto* to = reinterpret_cast<uint32_t*>(memory_.address());
        for (uint32_t y = 0; y < pixels.height; ++y) {
            const auto* row = reinterpret_cast<const uint32_t*>(pixels.row(y, 0));
            to = std::transform(row, row + pixels.width, to, [set = setBits_](uint32_t pixel) { return pixel | set; });
        }
        send(surface, WL_SURFACE_ATTACH, proxy_.get(), 0, 0);
        isHeld_ = true;
    }

private:
    uint32_t rowBytes_;
    /// The unused byte of an opaque pixel, which Weston's screenshots take for alpha.
    uint32_t setBits_;
    SharedMemory memory_;
    Proxy proxy_;
    bool isHeld_ = false;
};

class WaylandPresenter : public Presenter {
public:
    WaylandPresenter(wl_display* display, wl_surface* surface, wl_shm_format format)
        : display_(display), format_(format),
          queue_(own(wayland().wl_display_create_queue(display), wayland().wl_event_queue_destroy)),
          shm_(bindSharedMemory(display, queue_.get())), surface_(wrap(surface, queue_.get())),
          frameRequest_(nullptr, nullptr) {}

    void show(const Surface& pixels, const PresentRequest& request) override {
        static constexpr wl_callback_listener kListener = {
            [](void* request, wl_callback* /*callback*/, uint32_t /*time*/) { static_cast<Proxy*>(request)->reset(); }};
        readEvents(0);
        dispatchUntil([&] { return frameRequest_ == nullptr || request.mode != VK_PRESENT_MODE_FIFO_KHR; });
        if (!dispatchUntil([&] { return findFreeBuffer() != nullptr || buffers_.size() < kMaxBuffers; })) {
            showsLastImage_ = false;
            return;
        }
        if (findFreeBuffer() == nullptr) {
            buffers_.push_back(std::make_unique<ShmBuffer>(shm_, pixels, format_));
        }
        findFreeBuffer()->attach(surface_, pixels);
        markDamage(request.changes);
        if (frameRequest_ == nullptr) {
            frameRequest_ = create(surface_, WL_SURFACE_FRAME, wayland().wl_callback_interface, nullptr);
            listen(frameRequest_, kListener, &frameRequest_);
        }
        send(surface_, WL_SURFACE_COMMIT);
        wayland().wl_display_flush(display_);
    }

private:
    void markDamage(std::span<const VkRectLayerKHR> changes) {
        // Older surfaces take damage only in their own coordinates, whose scale the application alone knows.
        const bool takesPixels =
            wayland().wl_proxy_get_version(surface_.get()) >= WL_SURFACE_DAMAGE_BUFFER_SINCE_VERSION;
        if (!std::exchange(showsLastImage_, true) || changes.empty() || !takesPixels) {
            send(surface_, WL_SURFACE_DAMAGE, 0, 0, INT32_MAX, INT32_MAX);
            return;
        }
        for (const VkRectLayerKHR& change : changes) {
            send(surface_, WL_SURFACE_DAMAGE_BUFFER, change.offset.x, change.offset.y, change.extent.width,
                 change.extent.height);
        }
    }

    [[nodiscard]] ShmBuffer* findFreeBuffer() const {
        const auto found = std::find_if(buffers_.begin(), buffers_.end(), [](auto& each) { return !each->isHeld(); });
        return found != buffers_.end() ? found->get() : nullptr;
    }

    /// Takes turns at the socket with the application's threads, and leaves their events in their queues.
    void readEvents(int timeoutMilliseconds) {
        if (wayland().wl_display_prepare_read_queue(display_, queue_.get()) == 0) {
            wayland().wl_display_flush(display_);
            if (isReadable(wayland().wl_display_get_fd(display_), timeoutMilliseconds)) {
                requireConnection(wayland().wl_display_read_events(display_));
            } else {
                wayland().wl_display_cancel_read(display_);
            }
        }
        requireConnection(wayland().wl_display_dispatch_queue_pending(display_, queue_.get()));
    }

    /// False if that took too long.
    bool dispatchUntil(FunctionRef<bool()> isDone) {
        const auto end = std::chrono::steady_clock::now() + kLongestWait;
        while (!isDone()) {
            const auto left = std::chrono::ceil<std::chrono::milliseconds>(end - std::chrono::steady_clock::now());
            if (left.count() <= 0) {
                return false;
            }
            readEvents(static_cast<int>(left.count()));
        }
        return true;
    }

    wl_display* display_;
    wl_shm_format format_;
    Owned<wl_event_queue> queue_;
    Proxy shm_;
    Proxy surface_;
    Proxy frameRequest_; ///< Null once the compositor is ready for another frame.
    std::vector<std::unique_ptr<ShmBuffer>> buffers_;
    bool showsLastImage_ = false; ///< Not at first, nor after a frame was dropped.
};

class WaylandWindow : public NativeWindow {
public:
    // Requests that the application sends after a present must reach the compositor after its commit.
    explicit WaylandWindow(const VkWaylandSurfaceCreateInfoKHR& info)
        : NativeWindow({.formats = kBlueFirstFormats, .modes = kModes, .showsWithinCall = true}),
          display_(info.display), surface_(info.surface) {}

    [[nodiscard]] std::string identity() const override {
        return "Wayland " + std::to_string(reinterpret_cast<uintptr_t>(surface_));
    }

    [[nodiscard]] std::unique_ptr<Presenter> createPresenter(const VkSwapchainCreateInfoKHR& info) const override {
        const bool isOpaque = info.compositeAlpha == VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR;
        return std::make_unique<WaylandPresenter>(display_, surface_,
                                                  isOpaque ? WL_SHM_FORMAT_XRGB8888 : WL_SHM_FORMAT_ARGB8888);
    }

private:
    wl_display* display_;
    wl_surface* surface_;
};

} // namespace

VkResult api::vkCreateWaylandSurfaceKHR(VkInstance instance, const VkWaylandSurfaceCreateInfoKHR* info,
                                        const VkAllocationCallbacks* callbacks, VkSurfaceKHR* surface) {
    return createObject<WindowSurface>(instance, callbacks, surface, std::make_shared<WaylandWindow>(*info));
}

VkBool32 api::vkGetPhysicalDeviceWaylandPresentationSupportKHR(VkPhysicalDevice /*physicalDevice*/, uint32_t /*family*/,
                                                               wl_display* /*display*/) {
    return VK_TRUE;
}

} // namespace scoria
