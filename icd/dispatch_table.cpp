// The loader's way in: the exported functions, the table of entry points, and the guard around each of them.
#include "base/platform/float_mode.hpp"
#include "icd/commands/command_buffer.hpp"
#include "icd/device/queue.hpp"
#include "icd/instance/instance.hpp"

namespace scoria {
namespace {

/// The instance whose messengers hear of an error, by the first argument of the command.
Instance* instanceOf(const void* /*other*/) {
    return nullptr;
}
Instance* instanceOf(VkInstance instance) {
    return Instance::from(instance);
}

Instance* instanceOf(VkPhysicalDevice physicalDevice) {
    return &PhysicalDevice::from(physicalDevice)->instance;
}
Instance* instanceOf(VkDevice device) {
    return &Device::from(device)->instance();
}
Instance* instanceOf(VkQueue queue) {
    return &Queue::from(queue)->device.instance();
}
Instance* instanceOf(VkCommandBuffer commandBuffer) {
    return &CommandBuffer::from(commandBuffer)->device.instance();
}

template <auto Function>
struct Guard;

template <typename Result, typename First, typename... Rest, Result (*Function)(First, Rest...)>
struct Guard<Function> {
    static constexpr bool kRecords = std::is_same_v<First, VkCommandBuffer> && std::is_void_v<Result>;

    static Result call(First first, Rest... rest) noexcept {
        try {
            if constexpr (kRecords) {
                return Function(first, rest...);
            } else {
                const DefaultFloatMode floatMode;
                return Function(first, rest...);
            }
        } catch (...) {
            Instance* instance = instanceOf(first);
            [[maybe_unused]] const VkResult result =
                reportCurrentException(instance != nullptr ? &instance->messengers() : nullptr);
            if constexpr (kRecords) {
                CommandBuffer::from(first)->result = result;
            } else if constexpr (std::is_same_v<Result, VkResult>) {
                return result;
            } else {
                return Result();
            }
        }
    }
};

template <auto Function>
PFN_vkVoidFunction guarded() {
    return reinterpret_cast<PFN_vkVoidFunction>(&Guard<Function>::call);
}

enum class Level : uint8_t { Global, Instance, PhysicalDevice, Device };

/// A command has a row for each version or extension that provides it.
struct EntryPoint {
    std::string_view name;
    PFN_vkVoidFunction (*function)();
    Level level;
    uint32_t version;
    const char* extension;
};

/// Sorted by name.
constexpr EntryPoint kEntryPoints[] = {
#include "icd/generated/entry_points.inc"
};

PFN_vkVoidFunction findEntryPoint(const char* name, FunctionRef<bool(const EntryPoint&)> isVisible) {
    const std::string_view wanted = name != nullptr ? name : "";
    const EntryPoint* row = std::partition_point(std::begin(kEntryPoints), std::end(kEntryPoints),
                                                 [&](const EntryPoint& each) { return each.name < wanted; });
    for (; row != std::end(kEntryPoints) && row->name == wanted; ++row) {
        if (isVisible(*row)) {
            return row->function();
        }
    }
    return nullptr;
}

} // namespace

PFN_vkVoidFunction api::vkGetInstanceProcAddr(VkInstance instance, const char* name) {
    return findEntryPoint(name, [&](const EntryPoint& row) {
        return instance != VK_NULL_HANDLE || row.level == Level::Global || row.name == "vkGetInstanceProcAddr";
    });
}

PFN_vkVoidFunction api::vkGetDeviceProcAddr(VkDevice handle, const char* name) {
    const Device& device = *Device::from(handle);
    return findEntryPoint(name, [&](const EntryPoint& row) {
        if (row.level != Level::Device) {
            return false;
        }
        if (row.extension == nullptr) {
            return row.version <= device.instance().apiVersion();
        }
        return device.extensions().contains(row.extension) || device.instance().extensions().contains(row.extension);
    });
}

} // namespace scoria

extern "C" {

[[gnu::visibility("default")]] VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t* version) {
    constexpr uint32_t kNewestInterface = 7;
    *version = std::min(*version, kNewestInterface);
    return VK_SUCCESS;
}

[[gnu::visibility("default")]] PFN_vkVoidFunction vk_icdGetPhysicalDeviceProcAddr(VkInstance /*instance*/,
                                                                                  const char* name) {
    using scoria::EntryPoint;
    return scoria::findEntryPoint(name,
                                  [](const EntryPoint& row) { return row.level == scoria::Level::PhysicalDevice; });
}

// From interface 7 on, a loader may know only this function, as with VK_LUNARG_direct_driver_loading.
[[gnu::visibility("default")]] PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char* name) {
    const std::string_view wanted = name != nullptr ? name : "";
    if (wanted == "vk_icdNegotiateLoaderICDInterfaceVersion") {
        return reinterpret_cast<PFN_vkVoidFunction>(vk_icdNegotiateLoaderICDInterfaceVersion);
    }
    if (wanted == "vk_icdGetPhysicalDeviceProcAddr") {
        return reinterpret_cast<PFN_vkVoidFunction>(vk_icdGetPhysicalDeviceProcAddr);
    }
    return scoria::api::vkGetInstanceProcAddr(instance, name);
}
}
