#include "support/gpu.hpp"

#include <mutex>

namespace scoria::test {
namespace {

/// A layer of this version knows everything in Api::Recent.
constexpr uint32_t kRecentLayerVersion = VK_MAKE_API_VERSION(0, 1, 4, 350);

std::vector<Extension> establishedExtensions(bool robust) {
    return {
        {VK_EXT_ROBUSTNESS_2_EXTENSION_NAME,
         VkPhysicalDeviceRobustness2FeaturesEXT{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ROBUSTNESS_2_FEATURES_EXT,
                                                .robustBufferAccess2 = robust,
                                                .nullDescriptor = VK_TRUE}},
        {VK_EXT_VERTEX_INPUT_DYNAMIC_STATE_EXTENSION_NAME,
         VkPhysicalDeviceVertexInputDynamicStateFeaturesEXT{
             .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VERTEX_INPUT_DYNAMIC_STATE_FEATURES_EXT,
             .vertexInputDynamicState = VK_TRUE}},
        {VK_EXT_VERTEX_ATTRIBUTE_DIVISOR_EXTENSION_NAME,
         VkPhysicalDeviceVertexAttributeDivisorFeaturesEXT{
             .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VERTEX_ATTRIBUTE_DIVISOR_FEATURES_EXT,
             .vertexAttributeInstanceRateDivisor = VK_TRUE,
             .vertexAttributeInstanceRateZeroDivisor = VK_TRUE}},
        {VK_EXT_INDEX_TYPE_UINT8_EXTENSION_NAME,
         VkPhysicalDeviceIndexTypeUint8FeaturesEXT{
             .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_INDEX_TYPE_UINT8_FEATURES_EXT, .indexTypeUint8 = VK_TRUE}},
        {VK_EXT_PRIMITIVE_TOPOLOGY_LIST_RESTART_EXTENSION_NAME,
         VkPhysicalDevicePrimitiveTopologyListRestartFeaturesEXT{
             .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRIMITIVE_TOPOLOGY_LIST_RESTART_FEATURES_EXT,
             .primitiveTopologyListRestart = VK_TRUE}},
        VK_EXT_EXTERNAL_MEMORY_HOST_EXTENSION_NAME};
}

std::vector<Extension> recentExtensions() {
    return {{VK_KHR_MAINTENANCE_5_EXTENSION_NAME,
             VkPhysicalDeviceMaintenance5Features{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES,
                                                  .maintenance5 = VK_TRUE}},
            {VK_KHR_MAINTENANCE_6_EXTENSION_NAME,
             VkPhysicalDeviceMaintenance6Features{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_6_FEATURES,
                                                  .maintenance6 = VK_TRUE}},
            {VK_EXT_LEGACY_VERTEX_ATTRIBUTES_EXTENSION_NAME,
             VkPhysicalDeviceLegacyVertexAttributesFeaturesEXT{
                 .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LEGACY_VERTEX_ATTRIBUTES_FEATURES_EXT,
                 .legacyVertexAttributes = VK_TRUE}},
            {VK_KHR_DEVICE_ADDRESS_COMMANDS_EXTENSION_NAME,
             VkPhysicalDeviceDeviceAddressCommandsFeaturesKHR{
                 .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEVICE_ADDRESS_COMMANDS_FEATURES_KHR,
                 .deviceAddressCommands = VK_TRUE}}};
}

std::vector<Extension> extensionsFor(const GpuOptions& options) {
    std::vector<Extension> extensions = establishedExtensions(options.robust);
    if (options.api == Api::Recent) {
        const std::vector<Extension> recent = recentExtensions();
        extensions.insert(extensions.end(), recent.begin(), recent.end());
    }
    for (const Extension& more : options.extensions) {
        const auto isSame = [&](const Extension& other) { return std::string_view(other.name) == more.name; };
        std::erase_if(extensions, isSame);
        extensions.push_back(more);
    }
    return extensions;
}

DeviceOptions deviceOptions(const GpuOptions& options, std::vector<std::string>& messages) {
    const bool recent = options.api == Api::Recent;
    DeviceOptions device{.apiVersion = recent ? VK_API_VERSION_1_4 : VK_API_VERSION_1_3,
                         .extensions = extensionsFor(options),
                         .robustAccess = options.robust,
                         .queueCount = options.queueCount};
    if (options.validate && (!recent || validationLayerVersion() >= kRecentLayerVersion)) {
        device.onValidationMessage = [&messages](const char* message) {
            // The layer may speak from a thread of its own.
            static std::mutex mutex;
            const std::lock_guard lock(mutex);
            messages.emplace_back(message);
        };
    }
    return device;
}

} // namespace

ValidationLog::~ValidationLog() {
    if (!messages_.empty()) {
        FAIL_CHECK(messages_.size() << " validation messages. The first: " << messages_.front());
    }
}

Gpu::Gpu(const GpuOptions& options) : Device(deviceOptions(options, messages_)) {
    for (const Extension& extension : extensionsFor(options)) {
        if (!has(extension.name)) {
            FAIL_CHECK(properties().deviceName << " has no " << extension.name);
        }
    }
}

bool Gpu::supports(VkFormat format, VkFormatFeatureFlags optimalFeatures, VkFormatFeatureFlags bufferFeatures) const {
    VkFormatProperties offered;
    vkGetPhysicalDeviceFormatProperties(physical(), format, &offered);
    return (optimalFeatures & ~offered.optimalTilingFeatures) == 0 && (bufferFeatures & ~offered.bufferFeatures) == 0;
}

void dispatch(const Gpu& gpu, const std::string& glsl, const std::vector<Resource>& buffers, VkExtent3D groups) {
    Layout layout(gpu, std::vector(buffers.size(), VK_DESCRIPTOR_TYPE_STORAGE_BUFFER));
    const VkDescriptorSet set = layout.createSet(buffers);
    const Pipeline pipeline(gpu, layout, computeShader(glsl));
    gpu.run([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        layout.bind(commands, set, VK_PIPELINE_BIND_POINT_COMPUTE);
        vkCmdDispatch(commands, groups.width, groups.height, groups.depth);
    });
}

} // namespace scoria::test
