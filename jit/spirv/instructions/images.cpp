// Image instructions. Each is checked and turned into an ImageOperation, which jit/image lowers.
#include "jit/image/image_operation.hpp"
#include "jit/spirv/storage/derivative_groups.hpp"
#include "jit/spirv/storage/memory.hpp"
#include "jit/spirv/values/families.hpp"

#include <algorithm>

namespace scoria::jit::spirv {
namespace {

using ir::Value;

ImageDimension dimensionOf(const Type& image) {
    switch (image.dimension) {
    case spv::Dim1D: return ImageDimension::D1;
    case spv::Dim2D:
    case spv::DimSubpassData: return ImageDimension::D2;
    case spv::Dim3D: return ImageDimension::D3;
    case spv::DimCube: return ImageDimension::Cube;
    case spv::DimBuffer: return ImageDimension::Buffer;
    default: refuse("an image's dimensionality is not supported");
    }
}

const Object& descriptorOperand(Values& values, Id id) {
    const Object& object = values.object(id);
    require(object.place.space == Space::Descriptor && object.type->isOpaque(), "an image or sampler is needed");
    return object;
}

class ImageInstruction {
public:
    ImageInstruction(Context& context, const Instruction& instruction, const Object& image, ImageAction action)
        : context_(context), values_(context.values), instruction_(instruction), image_(image),
          type_(image.type->kind == Kind::SampledImage ? *image.type->element : *image.type) {
        require(type_.kind == Kind::Image, "an image is needed");
        const Type& texel = *type_.element;
        operation_.action = action;
        operation_.dimension = dimensionOf(type_);
        operation_.arrayed = type_.arrayed;
        operation_.texelType = texel.kind == Kind::Int ? texel.irType() : ir::Type::F32;
        operation_.isVolatile = image.place.binding->isVolatile;
        const bool mayBeArrayed = type_.dimension != spv::Dim3D && type_.dimension != spv::DimBuffer;
        require(!type_.arrayed || mayBeArrayed, "such an image cannot be arrayed");
        require(!usesSampler() || (image.type->kind == Kind::SampledImage && type_.dimension != spv::DimBuffer),
                "a sampled image is needed");
    }

    void sample(bool hasReference, bool isProjective) {
        const Scalars coordinate = setCoordinate(instruction_[3], isProjective);
        if (hasReference) {
            operation_.depthReference = real(instruction_[4]);
        }
        if (isProjective) {
            project(coordinate[axisCount()]);
        }
        readImageOperands(hasReference ? 5 : 4);
        if (!operation_.lod.isSet() && !operation_.gradientX[0].isSet()) {
            requireDerivatives(context_);
        }
        define(run());
    }

    void gather(bool hasReference) {
        require(type_.dimension == spv::Dim2D || type_.dimension == spv::DimCube, "such an image cannot be gathered");
        setCoordinate(instruction_[3]);
        if (hasReference) {
            operation_.depthReference = real(instruction_[4]);
        } else {
            operation_.gatherComponent = static_cast<uint8_t>(context_.module.scalarConstant(instruction_[4]) % 4);
        }
        readImageOperands(5);
        if (gatherOffsets_.empty()) {
            define(run());
            return;
        }
        ir::Vector4 texels;
        for (size_t i = 0; i < texels.size(); ++i) {
            operation_.offset = {gatherOffsets_[2 * i], gatherOffsets_[2 * i + 1]};
            texels[i] = run()[3];
        }
        define(texels);
    }

    void read() {
        setCoordinate(instruction_[3]);
        readImageOperands(4);
        if (type_.dimension == spv::DimSubpassData) {
            require(context_.program.stage == VK_SHADER_STAGE_FRAGMENT_BIT, "an input attachment needs fragments");
            context_.info.readsInputAttachments = true;
            const auto [x, y, layer] = context_.stage.attachmentCoordinate();
            operation_.coordinate = {x + operation_.coordinate[0], y + operation_.coordinate[1], layer};
            operation_.arrayed = true;
        }
        if (operation_.isVolatile) {
            values_.notePoll(instruction_);
        }
        define(run());
    }

    void write() {
        setCoordinate(instruction_[1]);
        const bool isSigned = values_.object(instruction_[2]).type->scalar().isSigned;
        const As as = operation_.texelType == ir::Type::F32 ? As::Float : isSigned ? As::Signed : As::Unsigned;
        const Scalars texel = values_.numbers(instruction_[2], as);
        for (size_t i = 0; i < operation_.texel.size(); ++i) {
            operation_.texel[i] = i < texel.size() ? resize(texel[i], operation_.texelType, As::Signed)
                                                   : context_.builder.constant(operation_.texelType, 0);
        }
        readImageOperands(3);
        operation_.predicate = context_.stage.mayWrite();
        context_.info.hasSideEffects = true;
        run();
    }

    /// The result is a pointer to a small buffer, of size zero where the texel lies outside the image.
    void pointToTexel(uint32_t coordinate) {
        setCoordinate(instruction_[coordinate]);
        if (type_.multisampled) {
            operation_.sample = values_.integer(instruction_[coordinate + 1]);
        }
        const ir::Vector4 texel = run();
        const Value sizeBytes = select(texel[1], type_.element->sizeBytes, 0);
        Place place;
        if (type_.element->width == 64) {
            place.writtenMark = context_.builder.variableIn({}, ir::Type::I64);
            place.writtenMark.set(texel[2]);
        }
        values_.define(instruction_, {texel[0], context_.builder.int32(0), sizeBytes}, place);
    }

    void queryLod() {
        requireDerivatives(context_);
        operation_.arrayed = false;
        setCoordinate(instruction_[3]);
        define(run());
    }

    void query() {
        if (instruction_.opcode() == spv::OpImageQuerySizeLod) {
            operation_.lod = values_.integer(instruction_[3]);
        }
        define(run());
    }

private:
    [[nodiscard]] bool usesSampler() const { return jit::usesSampler(operation_.action); }
    [[nodiscard]] uint32_t axisCount() const { return coordinateCount(operation_.dimension); }

    Value real(Id id) { return resize(values_.number(id, As::Float), ir::Type::F32, As::Signed); }

    /// Copies the first `count` components of an operand, and gives all of them.
    Scalars copyOperand(Id id, As as, uint32_t count, std::span<Value> target) {
        Scalars components = values_.numbers(id, as);
        require(components.size() >= count, "an image instruction's operand has too few components");
        for (Value& component : components) {
            component = resize(component, as == As::Float ? ir::Type::F32 : ir::Type::I32, As::Signed);
        }
        std::copy_n(components.begin(), std::min<size_t>(count, target.size()), target.begin());
        return components;
    }

    /// With integer coordinates, the face of a cube and its layer are one number.
    Scalars setCoordinate(Id id, bool isProjective = false) {
        const bool hasLayer = operation_.arrayed && (usesSampler() || type_.dimension != spv::DimCube);
        const uint32_t count = axisCount() + (hasLayer || isProjective ? 1 : 0);
        return copyOperand(id, usesSampler() ? As::Float : As::Signed, count, operation_.coordinate);
    }

    void project(Value divisor) {
        require(!type_.arrayed, "an arrayed image cannot be sampled with projection");
        for (uint32_t i = 0; i < axisCount(); ++i) {
            operation_.coordinate[i] = operation_.coordinate[i] / divisor;
        }
        operation_.coordinate[axisCount()] = {};
        if (operation_.depthReference.isSet()) {
            operation_.depthReference = operation_.depthReference / divisor;
        }
    }

    void readGatherOffsets(Id id) {
        gatherOffsets_ = values_.data(id);
        const auto isInteger = [](Value offset) { return offset.type() == ir::Type::I32; };
        require(gatherOffsets_.size() == 8 && std::all_of(gatherOffsets_.begin(), gatherOffsets_.end(), isInteger),
                "a gather needs four pairs of offsets");
    }

    void readImageOperands(uint32_t index) {
        const uint32_t mask = index < instruction_.size() ? instruction_[index] : 0;
        const auto has = [&](uint32_t bits) { return (mask & bits) != 0; };
        const auto next = [&] { return instruction_[++index]; };
        if (has(spv::ImageOperandsBiasMask)) {
            operation_.bias = real(next());
        }
        if (has(spv::ImageOperandsLodMask)) {
            operation_.lod = usesSampler() ? real(next()) : values_.integer(next());
        }
        if (has(spv::ImageOperandsGradMask)) {
            copyOperand(next(), As::Float, axisCount(), operation_.gradientX);
            copyOperand(next(), As::Float, axisCount(), operation_.gradientY);
        }
        if (has(spv::ImageOperandsConstOffsetMask | spv::ImageOperandsOffsetMask)) {
            copyOperand(next(), As::Signed, axisCount(), operation_.offset);
        }
        if (has(spv::ImageOperandsConstOffsetsMask)) {
            readGatherOffsets(next());
        }
        if (has(spv::ImageOperandsSampleMask)) {
            operation_.sample = values_.integer(next());
        }
        if (has(spv::ImageOperandsMinLodMask)) {
            operation_.minLod = real(next());
        }
        if (has(spv::ImageOperandsOffsetsMask)) {
            readGatherOffsets(instruction_[instruction_.size() - 1]);
        }
        operation_.isVolatile |= has(spv::ImageOperandsNonPrivateTexelMask | spv::ImageOperandsVolatileTexelMask);
    }

    [[nodiscard]] ir::Type resultType(size_t component) const {
        switch (operation_.action) {
        case ImageAction::QueryLod: return ir::Type::F32;
        case ImageAction::TexelAddress: return component == 1 ? ir::Type::Bool : ir::Type::I64;
        default: return operation_.action >= ImageAction::QuerySize ? ir::Type::I32 : operation_.texelType;
        }
    }

    /// A trial run needs only results of the right types that are not constants.
    ir::Vector4 standIns() {
        ir::Vector4 results;
        for (size_t i = 0; i < results.size(); ++i) {
            const ir::Type type = resultType(i);
            const Value unknown = context_.stage.input({.kind = NumberKind::Signed});
            results[i] = type == ir::Type::Bool ? equal(unknown, 0) : resize(unknown, type, As::Signed);
        }
        return results;
    }

    /// Whether the result is a code that tells of residency, and then the texel.
    [[nodiscard]] bool isSparse() const {
        return instruction_.definesValue() && values_.resultType(instruction_).kind == Kind::Struct;
    }

    void noteResidency(const ImageBinding& binding) {
        ImageOperation question = operation_;
        question.asksResidency = true;
        question.texelType = ir::Type::F32;
        question.depthReference = {};
        const Value isResident = opaque(emitImageOperation(context_.builder, question, binding)[0]) > 0.0F;
        isResident_ = isResident_.isSet() ? isResident_ & isResident : isResident;
    }

    ir::Vector4 run() {
        const bool mayWrite = operation_.action == ImageAction::Write || operation_.action == ImageAction::TexelAddress;
        context_.findings.resources.note({image_.place.binding, mayWrite});
        const ImageHalf image = findImageHalf(context_, *image_.place.binding, image_.values[0], false);
        const ImageHalf sampler = usesSampler()
                                      ? findImageHalf(context_, *image_.place.samplerBinding, image_.values[1], true)
                                      : ImageHalf{.key = 0};
        if (context_.isTrial) {
            return standIns();
        }
        ImageBinding binding = {image.address, sampler.address, std::nullopt, context_.resources.imageRoutines};
        if (image.key && sampler.key) {
            binding.keys = {*image.key, *sampler.key};
        }
        context_.builder.setMayFuse(false);
        if (isSparse()) {
            noteResidency(binding);
        }
        ir::Vector4 results = emitImageOperation(context_.builder, operation_, binding);
        // Inlined code shows constant and repeated components, which the general path does not.
        for (Value& result : results) {
            result = result.isSet() && binding.keys ? opaque(result) : result;
        }
        return results;
    }

    void define(const ir::Vector4& texel) {
        const Type& type = isSparse() ? values_.resultType(instruction_).part(1) : values_.resultType(instruction_);
        require(type.scalarCount <= texel.size(), "an image instruction has the wrong result type");
        Scalars results;
        for (size_t i = 0; i < type.scalarCount; ++i) {
            const Value value = texel[i].isSet() ? texel[i] : context_.builder.constant(resultType(i), 0);
            const bool isWideQuery = operation_.action >= ImageAction::QuerySize && type.hasWideScalars;
            results.push_back(narrow(isWideQuery ? convertUnsigned(value, ir::Type::I64) : value, type.scalar()));
        }
        if (isSparse()) {
            const Value code =
                context_.isTrial ? context_.stage.input({.kind = NumberKind::Signed}) : select(isResident_, 1, 0);
            results.insert(results.begin(), code);
        }
        values_.define(instruction_, std::move(results));
    }

    Context& context_;
    Values& values_;
    const Instruction& instruction_;
    Object image_;
    const Type& type_;
    ImageOperation operation_;
    Scalars gatherOffsets_;
    Value isResident_;
};

void emitSampledImage(Values& values, const Instruction& instruction) {
    const Object& image = descriptorOperand(values, instruction[2]);
    const Object& sampler = descriptorOperand(values, instruction[3]);
    require(values.resultType(instruction).kind == Kind::SampledImage, "OpSampledImage has the wrong result type");
    Place place = image.place;
    place.samplerBinding = sampler.place.samplerBinding;
    values.define(instruction, {image.values[0], sampler.values.back()}, place);
}

void emitImageOfSampledImage(Values& values, const Instruction& instruction) {
    const Object& sampled = descriptorOperand(values, instruction[2]);
    require(values.resultType(instruction).kind == Kind::Image, "OpImage has the wrong result type");
    values.define(instruction, {sampled.values[0]}, sampled.place);
}

Object imageAtPointer(Context& context, Object pointer) {
    if (pointer.place.space == Space::Memory && pointer.type->storageClass == spv::StorageClassUniformConstant) {
        pointer = pointIntoHeap(context, pointer);
    }
    require(pointer.place.space == Space::Descriptor, "a pointer to an image is needed");
    return loadDescriptor(context, pointer);
}

} // namespace

bool emitImage(Context& context, const Instruction& instruction) {
    Values& values = context.values;
    const auto start = [&](ImageAction action, uint32_t operand = 2) {
        return ImageInstruction(context, instruction, descriptorOperand(values, instruction[operand]), action);
    };
    switch (instruction.opcode()) {
    case spv::OpSampledImage: emitSampledImage(values, instruction); break;
    case spv::OpImage: emitImageOfSampledImage(values, instruction); break;
    case spv::OpImageSparseSampleImplicitLod:
    case spv::OpImageSparseSampleExplicitLod:
    case spv::OpImageSampleImplicitLod:
    case spv::OpImageSampleExplicitLod: start(ImageAction::Sample).sample(false, false); break;
    case spv::OpImageSparseSampleDrefImplicitLod:
    case spv::OpImageSparseSampleDrefExplicitLod:
    case spv::OpImageSampleDrefImplicitLod:
    case spv::OpImageSampleDrefExplicitLod: start(ImageAction::Sample).sample(true, false); break;
    case spv::OpImageSampleProjImplicitLod:
    case spv::OpImageSampleProjExplicitLod: start(ImageAction::Sample).sample(false, true); break;
    case spv::OpImageSampleProjDrefImplicitLod:
    case spv::OpImageSampleProjDrefExplicitLod: start(ImageAction::Sample).sample(true, true); break;
    case spv::OpImageSparseGather:
    case spv::OpImageGather: start(ImageAction::Gather).gather(false); break;
    case spv::OpImageSparseDrefGather:
    case spv::OpImageDrefGather: start(ImageAction::Gather).gather(true); break;
    case spv::OpImageSparseFetch:
    case spv::OpImageSparseRead:
    case spv::OpImageFetch:
    case spv::OpImageRead: start(ImageAction::Read).read(); break;
    case spv::OpImageWrite: start(ImageAction::Write, 0).write(); break;
    case spv::OpImageQuerySize:
    case spv::OpImageQuerySizeLod: start(ImageAction::QuerySize).query(); break;
    case spv::OpImageQueryLevels: start(ImageAction::QueryLevels).query(); break;
    case spv::OpImageQuerySamples: start(ImageAction::QuerySamples).query(); break;
    case spv::OpImageQueryLod: start(ImageAction::QueryLod).queryLod(); break;
    case spv::OpImageTexelPointer:
        ImageInstruction(context, instruction, imageAtPointer(context, values.object(instruction[2])),
                         ImageAction::TexelAddress)
            .pointToTexel(3);
        break;
    case kOpUntypedImageTexelPointer: {
        const Object pointer = viewedAs(context, values.object(instruction[3]), context.module.type(instruction[2]));
        ImageInstruction(context, instruction, imageAtPointer(context, pointer), ImageAction::TexelAddress)
            .pointToTexel(4);
        break;
    }
    case spv::OpImageSparseTexelsResident:
        values.define(instruction, {notEqual(values.integer(instruction[2]), 0)});
        break;
    default: return false;
    }
    return true;
}

} // namespace scoria::jit::spirv
