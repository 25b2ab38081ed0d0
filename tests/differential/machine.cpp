#include "machine.hpp"

#include "bindings.hpp"
#include "pipelines.hpp"

#include <algorithm>

namespace scoria::differential {
namespace {

using namespace harness;

constexpr VkDeviceSize kMemoryBytes = 4 << 20;
constexpr VkDeviceSize kDownloadBytes = 1 << 20;

/// Blending can make a NaN, whose sign and payload may differ.
void makeNansAlike(const FormatInfo& format, std::vector<uint8_t>& texels) {
    if (format.numeric != NumericFormat::Sfloat && format.numeric != NumericFormat::Ufloat) {
        return;
    }
    for (size_t texel = 0; texel < texels.size(); texel += format.blockBytes) {
        for (const auto& [offset, bits] : format.components) {
            if (bits == 0) {
                break;
            }
            const uint32_t magnitudeBits = bits - (format.numeric == NumericFormat::Sfloat ? 1 : 0);
            const uint32_t magnitude = (1U << magnitudeBits) - 1;
            const uint32_t infinity = magnitude & ~(magnitude >> (bits == 32 ? 8 : 5));
            const size_t sizeBytes = (offset % 8 + bits + 7) / 8;
            uint64_t word = 0;
            std::memcpy(&word, &texels[texel + offset / 8], sizeBytes);
            if ((word >> offset % 8 & magnitude) > infinity) {
                word |= ((uint64_t{1} << bits) - 1) << offset % 8;
                std::memcpy(&texels[texel + offset / 8], &word, sizeBytes);
            }
        }
    }
}

/// Images on their way to the host.
class Downloads {
public:
    explicit Downloads(const Buffer& buffer) : buffer_(buffer) {}

    void record(VkCommandBuffer commands, const std::string& name, const DeviceImage& image,
                VkImageAspectFlags aspect) {
        const FormatInfo& whole = formatInfo(image.picture().format);
        const FormatInfo& plane = formatInfo(whole.planes[whole.planeOf(aspect)]);
        const VkExtent3D extent = image.picture().extent;
        const VkBufferImageCopy region{
            .bufferOffset = end_, .imageSubresource = {aspect, 0, 0, 1}, .imageExtent = extent};
        vkCmdCopyImageToBuffer(commands, image, VK_IMAGE_LAYOUT_GENERAL, buffer_, 1, &region);
        items_.push_back({name, &plane, {end_, extent.width * extent.height * plane.blockBytes}});
        // Any texel's size divides this.
        end_ += (items_.back().range.size + 47) / 48 * 48;
    }

    [[nodiscard]] Outputs read() const {
        Outputs outputs;
        for (const auto& [name, format, range] : items_) {
            const auto bytes = buffer_.as<uint8_t>().subspan(range.offset, range.size);
            outputs.push_back({name, format->blockBytes, {bytes.begin(), bytes.end()}});
            makeNansAlike(*format, outputs.back().bytes);
        }
        return outputs;
    }

private:
    struct Item {
        std::string name;
        const FormatInfo* format;
        Range range;
    };

    const Buffer& buffer_;
    std::vector<Item> items_;
    uint32_t end_ = 0;
};

/// A pass's attachments, and what they are resolved to.
class Attachments {
public:
    Attachments(const Device& device, const Pass& pass) : device_(device), pass_(pass) {}

    void begin(VkCommandBuffer commands) {
        std::vector<VkRenderingAttachmentInfo> colors;
        for (const VkFormat format : pass_.colors) {
            const bool integer = formatInfo(format).isInteger();
            colors.push_back(attach(commands, format, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
                                    integer ? VK_RESOLVE_MODE_SAMPLE_ZERO_BIT : VK_RESOLVE_MODE_AVERAGE_BIT));
            colors.back().clearValue.color = integer ? VkClearColorValue{.uint32 = {1, 2, 3, 1}}
                                                     : VkClearColorValue{.float32 = {0.2F, 0.5F, 0.9F, 0.7F}};
        }
        const FormatInfo& format = formatInfo(pass_.depthStencil);
        VkRenderingAttachmentInfo depthStencil = {};
        if (pass_.depthStencil != VK_FORMAT_UNDEFINED) {
            depthStencil =
                attach(commands, pass_.depthStencil, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, pass_.depthResolve);
            depthStencil.clearValue.depthStencil = {0.8F, 2};
        }
        const VkRenderingInfo rendering{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                        .renderArea = {{0, 0}, pass_.extent},
                                        .layerCount = 1,
                                        .colorAttachmentCount = count(colors),
                                        .pColorAttachments = colors.data(),
                                        .pDepthAttachment = format.hasDepth() ? &depthStencil : nullptr,
                                        .pStencilAttachment = format.hasStencil() ? &depthStencil : nullptr};
        vkCmdBeginRendering(commands, &rendering);
    }

    void download(VkCommandBuffer commands, Downloads& downloads) const {
        for (size_t index = 0; index < finished_.size(); ++index) {
            const FormatInfo& format = formatInfo(finished_[index]->picture().format);
            if (index < pass_.colors.size()) {
                downloads.record(commands, "colour " + std::to_string(index), *finished_[index],
                                 VK_IMAGE_ASPECT_COLOR_BIT);
            }
            if (format.hasDepth()) {
                downloads.record(commands, "depth", *finished_[index], VK_IMAGE_ASPECT_DEPTH_BIT);
            }
            if (format.hasStencil()) {
                downloads.record(commands, "stencil", *finished_[index], VK_IMAGE_ASPECT_STENCIL_BIT);
            }
        }
    }

private:
    VkRenderingAttachmentInfo attach(VkCommandBuffer commands, VkFormat format, VkImageUsageFlags usage,
                                     VkResolveModeFlagBits resolveMode) {
        const auto create = [&](VkSampleCountFlagBits samples) {
            const ImagePlan plan = {format, VK_IMAGE_VIEW_TYPE_2D, {pass_.extent.width, pass_.extent.height, 1}};
            images_.emplace_back(device_, plan, usage, samples).fill(commands, VK_NULL_HANDLE);
            return images_.back().view();
        };
        const bool resolves = pass_.samples != VK_SAMPLE_COUNT_1_BIT;
        const VkRenderingAttachmentInfo attachment{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                                   .imageView = create(pass_.samples),
                                                   .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                                   .resolveMode = resolves ? resolveMode : VK_RESOLVE_MODE_NONE,
                                                   .resolveImageView =
                                                       resolves ? create(VK_SAMPLE_COUNT_1_BIT) : VK_NULL_HANDLE,
                                                   .resolveImageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                                   .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR};
        finished_.push_back(&images_.back());
        return attachment;
    }

    const Device& device_;
    const Pass& pass_;
    std::deque<DeviceImage> images_;
    std::vector<const DeviceImage*> finished_;
};

void recordDraw(VkCommandBuffer commands, const Draw& draw, VkBuffer memory) {
    for (uint32_t binding = 0; binding < draw.vertexBuffers.size(); ++binding) {
        const VkDeviceSize offset = draw.vertexBuffers[binding].offset;
        const VkDeviceSize size = draw.vertexBuffers[binding].size;
        vkCmdBindVertexBuffers2(commands, binding, 1, &memory, &offset, &size, nullptr);
    }
    if (draw.indices.size == 0) {
        vkCmdDraw(commands, draw.count, draw.instanceCount, draw.first, draw.firstInstance);
        return;
    }
    vkCmdBindIndexBuffer(commands, memory, draw.indices.offset, draw.indexType);
    vkCmdDrawIndexed(commands, draw.count, draw.instanceCount, draw.first, draw.vertexOffset, draw.firstInstance);
}

void load(const Program& program, const Buffer& memory) {
    if (program.memory.size() > memory.size()) {
        throw std::runtime_error("the program needs too much memory");
    }
    uint8_t* const bytes = memory.as<uint8_t>().data();
    std::ranges::copy(program.memory, bytes);
    const VkDeviceAddress base = memory.address();
    for (const uint32_t place : program.addresses) {
        uint64_t address = 0;
        std::memcpy(&address, bytes + place, sizeof address);
        address += base;
        std::memcpy(bytes + place, &address, sizeof address);
    }
}

Output readRange(const char* name, uint32_t itemBytes, const Buffer& memory, Range range) {
    const auto bytes = memory.as<uint8_t>().subspan(range.offset, range.size);
    return {name, itemBytes, {bytes.begin(), bytes.end()}};
}

} // namespace

Machine::Machine(std::shared_ptr<const Device> device)
    : device_(std::move(device)), memory_(*device_, kMemoryBytes), downloads_(*device_, kDownloadBytes),
      query_(device_->create(vkCreateQueryPool, vkDestroyQueryPool,
                             {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, VK_QUERY_TYPE_OCCLUSION, 1})) {}

Outputs Machine::run(const Program& program, const std::vector<Module>& modules) {
    load(program, memory_);
    const Bindings bindings(*device_, program, memory_);
    const auto pipelines = createPipelines(*device_, program, modules, bindings.layout());
    Downloads downloads(downloads_);
    std::optional<Attachments> attachments;

    const auto recordDispatch = [&](VkCommandBuffer commands) {
        bindings.record(commands);
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipelines.front());
        for (uint32_t repeat = 0; repeat < program.dispatch->repeats; ++repeat) {
            const VkExtent3D groups = program.dispatch->groups;
            vkCmdDispatch(commands, groups.width, groups.height, groups.depth);
            barrier(commands);
        }
        if (program.storageImage) {
            downloads.record(commands, "storage image", bindings.storageImage(), VK_IMAGE_ASPECT_COLOR_BIT);
        }
    };
    const auto recordPass = [&](VkCommandBuffer commands) {
        const Pass& pass = *program.pass;
        bindings.record(commands);
        vkCmdResetQueryPool(commands, query_, 0, 1);
        attachments.emplace(*device_, pass).begin(commands);
        if (pass.countsSamples) {
            vkCmdBeginQuery(commands, query_, 0, VK_QUERY_CONTROL_PRECISE_BIT);
        }
        for (size_t index = 0; index < pass.draws.size(); ++index) {
            vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipelines[index]);
            if (pass.dynamicInput) {
                DynamicVertexInput(*device_, pass.input).set(commands);
            }
            recordDraw(commands, pass.draws[index], memory_);
        }
        if (pass.countsSamples) {
            vkCmdEndQuery(commands, query_, 0);
        }
        vkCmdEndRendering(commands);
        barrier(commands);
        if (pass.countsSamples) {
            vkCmdCopyQueryPoolResults(commands, query_, 0, 1, memory_, program.results.offset, 4,
                                      VK_QUERY_RESULT_WAIT_BIT);
        }
        attachments->download(commands, downloads);
    };
    device_->run([&](VkCommandBuffer commands) { program.pass ? recordPass(commands) : recordDispatch(commands); });

    Outputs outputs = downloads.read();
    outputs.insert(program.pass ? outputs.end() : outputs.begin(), readRange("results", 16, memory_, program.results));
    outputs.push_back(readRange("own words", 4, memory_, program.own));
    outputs.push_back(readRange("counters", 4, memory_, program.counters));
    return outputs;
}

} // namespace scoria::differential
