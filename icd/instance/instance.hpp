// VkInstance, with its one physical device and the application's debug messengers.
#pragma once

#include "base/inspection/records.hpp"
#include "base/settings/settings.hpp"
#include "icd/core/messengers.hpp"
#include "icd/core/object.hpp"
#include "icd/instance/extensions.hpp"
#include "icd/instance/frame_writer.hpp"
#include "icd/instance/offer.hpp"

namespace scoria {

class Instance;

struct PhysicalDevice : Object<PhysicalDevice, VkPhysicalDevice> {
    explicit PhysicalDevice(Instance& owner) : instance(owner) {}

    Instance& instance;
};

class Instance : public Object<Instance, VkInstance> {
public:
    static constexpr VkSystemAllocationScope kScope = VK_SYSTEM_ALLOCATION_SCOPE_INSTANCE;

    Instance(const VkInstanceCreateInfo& info, const Allocator& allocator);

    [[nodiscard]] const Allocator& allocator() const { return allocator_; }
    [[nodiscard]] const Settings& settings() const { return settings_; }
    /// The version that the application asked for.
    [[nodiscard]] uint32_t apiVersion() const { return apiVersion_; }
    [[nodiscard]] const ExtensionSet& extensions() const { return extensions_; }
    [[nodiscard]] const Offer& offer() const { return offer_; }
    PhysicalDevice& physicalDevice() { return physicalDevice_; }
    FrameWriter& frameWriter() { return frameWriter_; }
    Messengers& messengers() { return messengers_; }
    /// Tells scoria-run, if it listens.
    void noteProgress(records::Progress progress) const;

private:
    /// The engine knows an instance by this.
    [[nodiscard]] const Reporter* reporter() const { return &messengers_; }

    Allocator allocator_;
    Settings settings_;
    uint32_t apiVersion_;
    ExtensionSet extensions_;
    Offer offer_;
    PhysicalDevice physicalDevice_;
    Messengers messengers_;
    FrameWriter frameWriter_;
};

} // namespace scoria
