// A Vulkan program that never presents, for scoria-run to run. Each argument is a step:
//   scene:GREEN:WAY  draws a tree of that green between a sky and some mist, and reads it back in that way: "buffer",
//                    "resolved", "host", "flipped" (by a blit to a linear image) or "never". With "cleared", the tree
//                    is a clear of the attachments. $TREE is the label of its draw.
//   texels:FORMAT:ASPECT  uploads the bytes of byteAt() to a 4x2 image, and reads them back
//   cube             reads back level 1 of a cube map
//   store:VALUE      has a compute shader write a named image
//   instance:ENGINE  creates an instance and no device
//   exit, kill       draw the scene, and end the process in that way with the device still there
#include "common/pipeline.hpp"
#include "scoria/vulkan.hpp"

#include "rectangle.frag.h"
#include "rectangle.vert.h"
#include "store.comp.h"

#include <array>
#include <csignal>
#include <cstdio>
#include <cstdlib>

namespace {

using namespace scoria::harness;

constexpr VkExtent2D kExtent = {96, 64};

struct Rectangle {
    std::array<float, 4> corners;
    std::array<float, 4> color;
    float depth;
};

template <typename Handle>
void name(const Device& device, VkObjectType type, Handle handle, const char* text) {
    const VkDebugUtilsObjectNameInfoEXT info = {VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, nullptr, type,
                                                reinterpret_cast<uint64_t>(handle), text};
    device.function<PFN_vkSetDebugUtilsObjectNameEXT>("vkSetDebugUtilsObjectNameEXT")(device, &info);
}

void withLabel(const Device& device, VkCommandBuffer commands, const char* text, const std::function<void()>& record) {
    const VkDebugUtilsLabelEXT label = {.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, .pLabelName = text};
    device.function<PFN_vkCmdBeginDebugUtilsLabelEXT>("vkCmdBeginDebugUtilsLabelEXT")(commands, &label);
    record();
    device.function<PFN_vkCmdEndDebugUtilsLabelEXT>("vkCmdEndDebugUtilsLabelEXT")(commands);
}

/// For transfers alone, so it needs no view. It is named before it has memory.
struct PlainImage {
    PlainImage(const Device& device, VkFormat format, VkExtent2D extent, VkImageTiling tiling, const std::string& text)
        : image(device.create(vkCreateImage, vkDestroyImage,
                              {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                               .imageType = VK_IMAGE_TYPE_2D,
                               .format = format,
                               .extent = {extent.width, extent.height, 1},
                               .mipLevels = 1,
                               .arrayLayers = 1,
                               .samples = VK_SAMPLE_COUNT_1_BIT,
                               .tiling = tiling,
                               .usage = kTransferUsage})) {
        name(device, VK_OBJECT_TYPE_IMAGE, VkImage{image}, text.c_str());
        VkMemoryRequirements requirements;
        vkGetImageMemoryRequirements(device, image, &requirements);
        memory = device.allocate(requirements);
        check(vkBindImageMemory(device, image, memory, 0), "bind memory");
    }

    void makeGeneral(VkCommandBuffer commands, VkImageAspectFlags aspect) const {
        const VkImageMemoryBarrier change = {.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                             .dstAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT,
                                             .newLayout = VK_IMAGE_LAYOUT_GENERAL,
                                             .image = image,
                                             .subresourceRange = {aspect, 0, 1, 0, 1}};
        vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0,
                             nullptr, 0, nullptr, 1, &change);
    }

    Owned<VkImage> image;
    Owned<VkDeviceMemory> memory;
};

void blitFlipped(const Device& device, Image& color) {
    const PlainImage linear(device, VK_FORMAT_B8G8R8A8_UNORM, kExtent, VK_IMAGE_TILING_LINEAR, "staging");
    device.run([&](VkCommandBuffer commands) {
        color.transition(commands, VK_IMAGE_LAYOUT_GENERAL);
        linear.makeGeneral(commands, VK_IMAGE_ASPECT_COLOR_BIT);
        const VkImageSubresourceLayers layers = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
        const VkImageBlit region = {layers, {{0, 0, 0}, {96, 64, 1}}, layers, {{0, 64, 0}, {96, 0, 1}}};
        vkCmdBlitImage(commands, color, VK_IMAGE_LAYOUT_GENERAL, linear.image, VK_IMAGE_LAYOUT_GENERAL, 1, &region,
                       VK_FILTER_NEAREST);
    });
}

void copyOnHost(const Device& device, Image& color) {
    device.run([&](VkCommandBuffer commands) { color.transition(commands, VK_IMAGE_LAYOUT_GENERAL); });
    std::vector<uint32_t> texels(size_t{kExtent.width} * kExtent.height);
    const VkImageToMemoryCopy region = {.sType = VK_STRUCTURE_TYPE_IMAGE_TO_MEMORY_COPY,
                                        .pHostPointer = texels.data(),
                                        .imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                        .imageExtent = {kExtent.width, kExtent.height, 1}};
    const VkCopyImageToMemoryInfo info = {.sType = VK_STRUCTURE_TYPE_COPY_IMAGE_TO_MEMORY_INFO,
                                          .srcImage = color,
                                          .srcImageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                          .regionCount = 1,
                                          .pRegions = &region};
    using Copy = VkResult (*)(VkDevice, const VkCopyImageToMemoryInfo*);
    check(device.function<Copy>("vkCopyImageToMemoryEXT")(device, &info), "copy on the host");
}

void drawScene(const Device& device, int green, std::string_view way) {
    const auto samples = way == "resolved" ? VK_SAMPLE_COUNT_4_BIT : VK_SAMPLE_COUNT_1_BIT;
    Image color(device, {kExtent});
    Image multisampled(device, {.extent = kExtent, .samples = samples});
    Image depth(device, {.extent = kExtent, .format = VK_FORMAT_D32_SFLOAT, .usage = kDepthUsage, .samples = samples});
    const Layout layout(device);
    GraphicsInfo info = {.vertex = kRectangleVert,
                         .fragment = kRectangleFrag,
                         .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
                         .samples = samples,
                         .depthFormat = VK_FORMAT_D32_SFLOAT};
    const Pipeline solid(device, layout, info);
    info.blend = blending(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE);
    const Pipeline added(device, layout, info);
    name(device, VK_OBJECT_TYPE_IMAGE, VkImage{color}, "main/view");
    name(device, VK_OBJECT_TYPE_IMAGE, VkImage{depth}, "z");
    name(device, VK_OBJECT_TYPE_PIPELINE, VkPipeline{solid}, "solid");
    name(device, VK_OBJECT_TYPE_PIPELINE, VkPipeline{added}, "added");
    const char* tree = std::getenv("TREE");
    device.run([&](VkCommandBuffer commands) {
        const auto draw = [&](const char* label, const Pipeline& pipeline, const Rectangle& rectangle) {
            withLabel(device, commands, label, [&] {
                pipeline.bind(commands);
                layout.push(commands, rectangle);
                vkCmdDraw(commands, 4, 1, 0, 0);
            });
        };
        withLabel(device, commands, "world", [&] {
            beginRendering(commands, way == "resolved" ? RenderingInfo{&multisampled, &depth, &color}
                                                       : RenderingInfo{&color, &depth});
            draw("sky", solid, {{0, 0, 96, 64}, {0, 0, 1, 1}, 0.75F});
            const float shade = static_cast<float>(green) / 255;
            if (way == "cleared") {
                const VkClearAttachment clears[] = {{VK_IMAGE_ASPECT_COLOR_BIT, 0, {.color = {{0, shade, 1, 1}}}},
                                                    {VK_IMAGE_ASPECT_DEPTH_BIT, 0, {.depthStencil = {0.5F}}}};
                const VkClearRect rect = {{{60, 10}, {10, 20}}, 0, 1};
                vkCmdClearAttachments(commands, 2, clears, 1, &rect);
            } else {
                draw(tree != nullptr ? tree : "tree", solid, {{60, 10, 70, 30}, {0, shade, 1, 1}, 0.5F});
            }
            draw("hidden", solid, {{60, 10, 70, 30}, {1, 1, 1, 1}, 0.625F});
            draw("mist", added, {{0, 20, 96, 40}, {0.2F, 0, 0, 0}, 0.25F});
            vkCmdEndRendering(commands);
        });
    });
    if (way == "flipped") {
        blitFlipped(device, color);
    } else if (way == "host") {
        copyOnHost(device, color);
    } else if (way != "never") {
        color.read<uint32_t>();
    }
}

uint8_t byteAt(size_t index) {
    return static_cast<uint8_t>(index * index * 7 + index * 83 + 41);
}

void roundTrip(const Device& device, VkFormat format, VkImageAspectFlags aspect) {
    VkFormatProperties properties;
    vkGetPhysicalDeviceFormatProperties(device.physical(), format, &properties);
    if ((properties.optimalTilingFeatures & VK_FORMAT_FEATURE_TRANSFER_SRC_BIT) == 0) {
        return;
    }
    const Buffer texels(device, 256);
    for (size_t index = 0; index < texels.size(); ++index) {
        texels.as<uint8_t>()[index] = byteAt(index);
    }
    const PlainImage plain(device, format, {4, 2}, VK_IMAGE_TILING_OPTIMAL, std::to_string(format));
    device.run([&](VkCommandBuffer commands) {
        const VkBufferImageCopy region = {.imageSubresource = {aspect, 0, 0, 1}, .imageExtent = {4, 2, 1}};
        plain.makeGeneral(commands, aspect);
        vkCmdCopyBufferToImage(commands, texels, plain.image, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
        barrier(commands);
        vkCmdCopyImageToBuffer(commands, plain.image, VK_IMAGE_LAYOUT_GENERAL, texels, 1, &region);
    });
}

void readCube(const Device& device) {
    Image cube(
        device,
        {.extent = {4, 4}, .levels = 2, .flags = VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT, .type = VK_IMAGE_VIEW_TYPE_CUBE});
    std::vector<uint32_t> faces;
    for (uint32_t texel = 0; texel < 24; ++texel) {
        faces.push_back(texel / 4);
    }
    const Buffer texels(device, faces);
    cube.upload(texels, 1);
    device.run([&](VkCommandBuffer commands) {
        const VkBufferImageCopy region = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 1, 4, 2},
                                          .imageExtent = {2, 2, 1}};
        cube.transition(commands, VK_IMAGE_LAYOUT_GENERAL);
        vkCmdCopyImageToBuffer(commands, cube, VK_IMAGE_LAYOUT_GENERAL, texels, 1, &region);
    });
}

void store(const Device& device, uint32_t value) {
    Image target(device, {{4, 4}, VK_FORMAT_R32_UINT, VK_IMAGE_USAGE_STORAGE_BIT});
    Layout layout(device, {VK_DESCRIPTOR_TYPE_STORAGE_IMAGE});
    const Pipeline pipeline(device, layout, kStoreComp);
    name(device, VK_OBJECT_TYPE_IMAGE, VkImage{target}, "ids");
    name(device, VK_OBJECT_TYPE_PIPELINE, VkPipeline{pipeline}, "store");
    device.run([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        layout.bind(commands, layout.createSet({target}), VK_PIPELINE_BIND_POINT_COMPUTE);
        for (const uint32_t each : {0U, value}) {
            target.transition(commands, VK_IMAGE_LAYOUT_GENERAL);
            layout.push(commands, each);
            vkCmdDispatch(commands, 1, 1, 1);
        }
    });
}

void createInstance(const char* engine) {
    const VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .pEngineName = engine};
    const VkInstanceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                       .pApplicationInfo = &application};
    VkInstance instance = VK_NULL_HANDLE;
    check(vkCreateInstance(&info, nullptr, &instance), "create an instance");
    vkDestroyInstance(instance, nullptr);
}

} // namespace

int main(int argumentCount, char** arguments) try {
    std::optional<Device> opened;
    const auto device = [&]() -> const Device& {
        return opened ? *opened : opened.emplace(DeviceOptions{.extensions = {"VK_EXT_host_image_copy"}});
    };
    for (const char* text : std::span(arguments + 1, arguments + argumentCount)) {
        const std::string_view step = text;
        const std::string_view last = step.substr(step.rfind(':') + 1);
        int first = 0;
        int second = 0;
        if (std::sscanf(text, "scene:%d", &first) == 1) {
            drawScene(device(), first, last);
        } else if (std::sscanf(text, "texels:%d:%d", &first, &second) == 2) {
            roundTrip(device(), static_cast<VkFormat>(first), second);
        } else if (std::sscanf(text, "store:%d", &first) == 1) {
            store(device(), first);
        } else if (step == "cube") {
            readCube(device());
        } else if (step.starts_with("instance:")) {
            createInstance(std::string(last).c_str());
        } else if (step == "exit" || step == "kill") {
            drawScene(device(), 0, "buffer");
            std::exit(step == "kill" ? std::raise(SIGKILL) : 0);
        } else {
            return 2;
        }
    }
} catch (const std::exception& error) {
    std::puts(error.what());
    return 3;
}
