// VkDevice: the enabled features and extensions, the engine and the queues.
#pragma once

#include "icd/core/object.hpp"
#include "icd/generated/features.hpp"
#include "icd/instance/extensions.hpp"
#include "scoria/address.hpp"

#include <vector>

namespace scoria {

struct Engine;
class Instance;
class Monitor;
struct Queue;

class Device;

/// What keeps something for each image or buffer. It lies above this folder, so a device knows only this of it.
class ResourceObserver {
public:
    virtual ~ResourceObserver() = default;
    virtual void forgetImage(VkImage image) = 0;
    virtual void forgetBuffer(const AddressRange& range) = 0;
};

std::unique_ptr<ResourceObserver> makeDescriptorStore(Device& device);

class Device : public Object<Device, VkDevice> {
public:
    static constexpr VkSystemAllocationScope kScope = VK_SYSTEM_ALLOCATION_SCOPE_DEVICE;

    Device(Instance& instance, const VkDeviceCreateInfo& info, const Allocator& allocator);
    ~Device();

    [[nodiscard]] Instance& instance() const { return instance_; }
    [[nodiscard]] const Allocator& allocator() const { return allocator_; }
    /// Those that the application enabled.
    [[nodiscard]] const Features& features() const { return features_; }
    [[nodiscard]] const ExtensionSet& extensions() const { return extensions_; }
    [[nodiscard]] Engine& engine() const { return *engine_; }
    [[nodiscard]] ResourceObserver& descriptorStore() const { return *descriptorStore_; }
    [[nodiscard]] Monitor& monitor() const { return *monitor_; }
    [[nodiscard]] std::span<const std::unique_ptr<Queue>> queues() const { return queues_; }

private:
    Instance& instance_;
    Allocator allocator_;
    Features features_;
    ExtensionSet extensions_;
    std::unique_ptr<Engine> engine_;
    std::unique_ptr<ResourceObserver> descriptorStore_ = makeDescriptorStore(*this);
    std::unique_ptr<Monitor> monitor_;
    std::vector<std::unique_ptr<Queue>> queues_;
};

} // namespace scoria
