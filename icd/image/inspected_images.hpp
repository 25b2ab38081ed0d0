// What the Inspector must know of images: which have names, and which the application reads back.
#pragma once

#include "icd/image/image.hpp"
#include "src/recording/command_list.hpp"

namespace scoria {

/// For when an image has got a name or memory.
void noteImageName(const Image& image);

/// Whether images that the application reads back are captured.
bool capturesReadbacks();

/// A region of an image, as it is to be captured. The name points into `name`.
command::NameReadback readbackOf(const Image& image, const std::string& name, const VkImageSubresourceLayers& layers,
                                 VkOffset3D offset, VkExtent3D extent);

/// Records a transfer that brings a region of `image` to where the host can read it. It takes the name of `source`,
/// if that has one.
template <typename Transfer>
void recordReadback(CommandList& commands, const Transfer& transfer, const Image& image, const Image& source,
                    const VkImageSubresourceLayers& layers, VkOffset3D offset, VkExtent3D extent) {
    if (!capturesReadbacks()) {
        commands.record(transfer);
        return;
    }
    const std::string name = source.debugName().empty() ? image.debugName() : source.debugName();
    command::NameReadback& readback = commands.record(readbackOf(image, name, layers, offset, extent));
    readback.name = {commands.copyAll(std::span<const char>(name)).data(), name.size()};
    commands.record(transfer).isReadback = true;
}

/// Records a transfer between images. The host can map a linear image, so one into that reads the source back.
template <typename Transfer>
void recordImageTransfer(CommandList& commands, const Transfer& transfer, const Image& from, const Image& to,
                         const VkImageSubresourceLayers& layers, VkOffset3D offset, VkExtent3D extent) {
    if (to.storage().shape().hasTightRows && !from.storage().shape().hasTightRows) {
        recordReadback(commands, transfer, to, from, layers, offset, extent);
    } else {
        commands.record(transfer);
    }
}

} // namespace scoria
