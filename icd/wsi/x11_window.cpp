// XCB and Xlib surfaces. Both go through XCB, and every request is checked, so that no error reaches the
// application's event loop.
#include "base/platform/shared_library.hpp"
#include "base/platform/shared_memory.hpp"
#include "icd/wsi/window_surface.hpp"
#include "scoria/surface.hpp"

#include <xcb/shm.h>

#include <cstring>

#include <X11/Xlib-xcb.h>
#include <vulkan/vulkan_xcb.h>
#include <vulkan/vulkan_xlib.h>

namespace scoria {
namespace {

constexpr uint32_t kPixelBytes = 4;

struct Xcb {
    SharedLibrary library{"libxcb.so.1"};
    SCORIA_IMPORT(library, xcb_connection_has_error);
    SCORIA_IMPORT(library, xcb_create_gc_checked);
    SCORIA_IMPORT(library, xcb_depth_next);
    SCORIA_IMPORT(library, xcb_depth_visuals);
    SCORIA_IMPORT(library, xcb_discard_reply);
    SCORIA_IMPORT(library, xcb_flush);
    SCORIA_IMPORT(library, xcb_free_gc_checked);
    SCORIA_IMPORT(library, xcb_generate_id);
    SCORIA_IMPORT(library, xcb_get_extension_data);
    SCORIA_IMPORT(library, xcb_get_file_descriptor);
    SCORIA_IMPORT(library, xcb_get_geometry);
    SCORIA_IMPORT(library, xcb_get_geometry_reply);
    SCORIA_IMPORT(library, xcb_get_setup);
    SCORIA_IMPORT(library, xcb_get_window_attributes);
    SCORIA_IMPORT(library, xcb_get_window_attributes_reply);
    SCORIA_IMPORT(library, xcb_put_image_checked);
    SCORIA_IMPORT(library, xcb_request_check);
    SCORIA_IMPORT(library, xcb_screen_allowed_depths_iterator);
    SCORIA_IMPORT(library, xcb_screen_next);
    SCORIA_IMPORT(library, xcb_setup_roots_iterator);
};

struct XcbShm {
    SharedLibrary library{"libxcb-shm.so.0"};
    SCORIA_IMPORT(library, xcb_shm_attach_fd_checked);
    SCORIA_IMPORT(library, xcb_shm_detach_checked);
    SCORIA_IMPORT(library, xcb_shm_id);
    SCORIA_IMPORT(library, xcb_shm_put_image_checked);
};

struct XlibXcb {
    SharedLibrary library{"libX11-xcb.so.1"};
    SCORIA_IMPORT(library, XGetXCBConnection);
};

const Xcb& xcb() {
    return imported<Xcb>();
}

/// Waits for a reply, and copies its fixed part.
template <typename Reply, typename Cookie>
Reply await(xcb_connection_t* connection, Cookie cookie,
            Reply* (*getReply)(xcb_connection_t*, Cookie, xcb_generic_error_t**)) {
    xcb_generic_error_t* error = nullptr;
    Reply* reply = getReply(connection, cookie, &error);
    std::free(error);
    if (reply == nullptr) {
        throw Error(VK_ERROR_SURFACE_LOST_KHR);
    }
    const Reply copy = *reply;
    std::free(reply);
    return copy;
}

/// Waits until the server has carried out a request.
bool succeeds(xcb_connection_t* connection, xcb_void_cookie_t request) {
    xcb_generic_error_t* error = xcb().xcb_request_check(connection, request);
    const bool isDone = error == nullptr && xcb().xcb_connection_has_error(connection) == 0;
    std::free(error);
    return isDone;
}

/// Whether the visual's pixels are the bytes blue, green, red, and then alpha or nothing.
bool isBlueFirst(xcb_connection_t* connection, xcb_visualid_t id) {
    const xcb_setup_t* setup = xcb().xcb_get_setup(connection);
    if (setup == nullptr || setup->image_byte_order != XCB_IMAGE_ORDER_LSB_FIRST) {
        return false;
    }
    const auto matches = [&](const xcb_visualtype_t& visual) {
        return visual.visual_id == id && visual.red_mask == 0xff0000 && visual.green_mask == 0xff00 &&
               visual.blue_mask == 0xff;
    };
    for (auto screen = xcb().xcb_setup_roots_iterator(setup); screen.rem != 0; xcb().xcb_screen_next(&screen)) {
        auto depth = xcb().xcb_screen_allowed_depths_iterator(screen.data);
        for (; depth.rem != 0; xcb().xcb_depth_next(&depth)) {
            const xcb_visualtype_t* visuals = xcb().xcb_depth_visuals(depth.data);
            if (std::any_of(visuals, visuals + depth.data->visuals_len, matches)) {
                return true;
            }
        }
    }
    return false;
}

/// Null unless the library and the server have MIT-SHM, and the socket is of the kind that carries descriptors.
const XcbShm* findSharing(xcb_connection_t* connection) {
    if (!isLocalSocket(xcb().xcb_get_file_descriptor(connection))) {
        return nullptr;
    }
    try {
        const auto& shm = imported<XcbShm>();
        const xcb_query_extension_reply_t* extension = xcb().xcb_get_extension_data(connection, shm.xcb_shm_id);
        return extension != nullptr && extension->present != 0 ? &shm : nullptr;
    } catch (const Error&) {
        return nullptr;
    }
}

/// A window's number means the same on every connection to its server. This is the server's address if it has one.
std::string serverOf(xcb_connection_t* connection) {
    const std::string address = peerAddress(xcb().xcb_get_file_descriptor(connection));
    return !address.empty() ? address : std::to_string(reinterpret_cast<uintptr_t>(connection));
}

class X11Presenter : public Presenter {
public:
    X11Presenter(xcb_connection_t* connection, xcb_window_t window, uint8_t depth)
        : connection_(connection), window_(window), depth_(depth), shm_(findSharing(connection)),
          context_(xcb().xcb_generate_id(connection)) {
        require(xcb().xcb_create_gc_checked(connection_, context_, window_, 0, nullptr));
    }

    ~X11Presenter() override {
        for (const xcb_shm_seg_t segment : segments_) {
            if (segment != XCB_NONE) {
                ignore(shm_->xcb_shm_detach_checked(connection_, segment));
            }
        }
        ignore(xcb().xcb_free_gc_checked(connection_, context_));
        xcb().xcb_flush(connection_);
    }

    void addImage(const SharedMemory& memory) override {
        xcb_shm_seg_t& attached = segments_.emplace_back(XCB_NONE);
        // XCB closes the descriptor that it sends.
        const int descriptor = shm_ != nullptr ? tryToDuplicate(memory.descriptor()).release() : -1;
        if (descriptor < 0) {
            return;
        }
        const xcb_shm_seg_t segment = xcb().xcb_generate_id(connection_);
        if (succeeds(connection_, shm_->xcb_shm_attach_fd_checked(connection_, segment, descriptor, 1))) {
            attached = segment;
        }
    }

    /// The whole image goes, whatever has changed: the server need not keep what a window showed while it was covered.
    void show(const Surface& pixels, const PresentRequest& request) override {
        const xcb_shm_seg_t segment = segments_[request.index];
        if (segment == XCB_NONE) {
            sendInStrips(pixels);
            return;
        }
        require(shm_->xcb_shm_put_image_checked(connection_, window_, context_, pixels.rowPitchBytes / kPixelBytes,
                                                pixels.height, 0, 0, pixels.width, pixels.height, 0, 0, depth_,
                                                XCB_IMAGE_FORMAT_Z_PIXMAP, 0, segment, 0));
    }

private:
    void ignore(xcb_void_cookie_t request) const { xcb().xcb_discard_reply(connection_, request.sequence); }

    void require(xcb_void_cookie_t request) const {
        if (!succeeds(connection_, request)) {
            throw Error(VK_ERROR_SURFACE_LOST_KHR);
        }
    }

    /// Each strip fits one request. What fails one fails the last too, so only that is waited for.
    void sendInStrips(const Surface& pixels) const {
        const xcb_setup_t* setup = xcb().xcb_get_setup(connection_);
        if (setup == nullptr) {
            throw Error(VK_ERROR_SURFACE_LOST_KHR);
        }
        const size_t rowBytes = size_t{pixels.width} * kPixelBytes;
        const size_t roomBytes = size_t{setup->maximum_request_length} * 4 - sizeof(xcb_put_image_request_t);
        const uint32_t stripRows = std::max<size_t>(roomBytes / rowBytes, 1);
        std::vector<uint8_t> strip(stripRows * rowBytes);
        for (uint32_t top = 0; top < pixels.height; top += stripRows) {
            const uint32_t rows = std::min(stripRows, pixels.height - top);
            for (uint32_t row = 0; row < rows; ++row) {
                std::memcpy(&strip[row * rowBytes], pixels.row(top + row, 0), rowBytes);
            }
            const xcb_void_cookie_t request = xcb().xcb_put_image_checked(
                connection_, XCB_IMAGE_FORMAT_Z_PIXMAP, window_, context_, pixels.width, rows, 0,
                static_cast<int16_t>(top), 0, depth_, rows * rowBytes, strip.data());
            if (top + rows < pixels.height) {
                ignore(request);
            } else {
                require(request);
            }
        }
    }

    xcb_connection_t* connection_;
    xcb_window_t window_;
    uint8_t depth_;
    const XcbShm* shm_;
    xcb_gcontext_t context_;
    std::vector<xcb_shm_seg_t> segments_; ///< For each image: XCB_NONE if the server did not map it.
};

class X11Window : public NativeWindow {
public:
    X11Window(xcb_connection_t* connection, xcb_window_t window)
        : NativeWindow({kBlueFirstFormats, kAllPresentModes}), connection_(connection), window_(window) {}

    [[nodiscard]] std::string identity() const override {
        return "X11 " + std::to_string(window_) + " " + serverOf(connection_);
    }

    [[nodiscard]] bool canPresent() const override {
        const auto request = xcb().xcb_get_window_attributes(connection_, window_);
        return isBlueFirst(connection_, await(connection_, request, xcb().xcb_get_window_attributes_reply).visual);
    }

    [[nodiscard]] std::optional<VkExtent2D> extent() const override {
        const xcb_get_geometry_reply_t current = geometry();
        return VkExtent2D{current.width, current.height};
    }

    [[nodiscard]] VkCompositeAlphaFlagsKHR compositeAlphas() const override {
        const bool hasAlpha = geometry().depth == 32;
        return VK_COMPOSITE_ALPHA_INHERIT_BIT_KHR |
               (hasAlpha ? VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR : VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR);
    }

    [[nodiscard]] std::unique_ptr<Presenter> createPresenter(const VkSwapchainCreateInfoKHR& /*info*/) const override {
        return std::make_unique<X11Presenter>(connection_, window_, geometry().depth);
    }

private:
    [[nodiscard]] xcb_get_geometry_reply_t geometry() const {
        return await(connection_, xcb().xcb_get_geometry(connection_, window_), xcb().xcb_get_geometry_reply);
    }

    xcb_connection_t* connection_;
    xcb_window_t window_;
};

} // namespace

VkResult api::vkCreateXcbSurfaceKHR(VkInstance instance, const VkXcbSurfaceCreateInfoKHR* info,
                                    const VkAllocationCallbacks* callbacks, VkSurfaceKHR* surface) {
    return createObject<WindowSurface>(instance, callbacks, surface,
                                       std::make_shared<X11Window>(info->connection, info->window));
}

VkResult api::vkCreateXlibSurfaceKHR(VkInstance instance, const VkXlibSurfaceCreateInfoKHR* info,
                                     const VkAllocationCallbacks* callbacks, VkSurfaceKHR* surface) {
    xcb_connection_t* connection = imported<XlibXcb>().XGetXCBConnection(info->dpy);
    return createObject<WindowSurface>(instance, callbacks, surface,
                                       std::make_shared<X11Window>(connection, info->window));
}

VkBool32 api::vkGetPhysicalDeviceXcbPresentationSupportKHR(VkPhysicalDevice /*physicalDevice*/, uint32_t /*family*/,
                                                           xcb_connection_t* connection, xcb_visualid_t visual) {
    return isBlueFirst(connection, visual) ? VK_TRUE : VK_FALSE;
}

VkBool32 api::vkGetPhysicalDeviceXlibPresentationSupportKHR(VkPhysicalDevice /*physicalDevice*/, uint32_t /*family*/,
                                                            Display* display, VisualID visual) {
    return isBlueFirst(imported<XlibXcb>().XGetXCBConnection(display), visual) ? VK_TRUE : VK_FALSE;
}

} // namespace scoria
