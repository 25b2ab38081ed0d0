#include "tests/image/rig.hpp"

#include "jit/ir/pointer.hpp"
#include "tests/fake_shader.hpp"

#include <cstring>
#include <sys/mman.h>

namespace scoria::test {
namespace {

struct Bindings {
    ImageDescriptor descriptor;
    const jit::ImageRoutines* routines;
};

Bindings bindingsOf(const Texture& texture) {
    return {{texture.key.bits(), &texture.data, texture.samplerKey.bits(), &texture.sampler}, &engine().imageRoutines};
}

ir::Vector4 emitOn(ir::Value bindings, ir::Value descriptor, const std::optional<jit::ImageKeys>& keys,
                   const jit::ImageOperation& operation) {
    const ir::Value routines = ir::Pointer<Bindings>(bindings)[&Bindings::routines].load();
    return emitImageOperation(bindings.builder(), operation, {descriptor, descriptor, keys, routines});
}

ir::Vector4 asFloats(const ir::Vector4& words) {
    return {asFloat(words[0]), asFloat(words[1]), asFloat(words[2]), asFloat(words[3])};
}

template <typename To, typename From>
std::vector<To> castEach(const std::vector<From>& values) {
    std::vector<To> cast;
    for (const From& value : values) {
        cast.push_back(std::bit_cast<To>(value));
    }
    return cast;
}

} // namespace

Engine& engine() {
    static QuietEngine shared([] {
        Settings settings = Settings::fromEnvironment();
        settings.tier = settings.tier == Tier::Auto ? Tier::Interpret : settings.tier;
        settings.cacheFolder.clear();
        return settings;
    }());
    return shared;
}

std::vector<Words> runOnEach(const std::vector<Words>& inputs, const void* context, Body body) {
    static uint64_t routineCount = 0;
    const auto routine = engine().routines.get(Hash{}.with(++routineCount), [&] {
        ir::Builder builder("test");
        const ir::Address place = {builder.argument(0), builder.invocation() * sizeof(Words)};
        ir::Vector4 words;
        for (int word = 0; word < 4; ++word) {
            words[word] = builder.load(ir::Type::I32, place.plus(4 * word));
        }
        const ir::Vector4 results = body(builder, words, builder.argument(1));
        for (int word = 0; word < 4; ++word) {
            builder.store(place.plus(4 * word), results[word].isSet() ? results[word] : builder.int32(0));
        }
        return builder.finish();
    });
    const uint32_t batchCount = divideRoundingUp(static_cast<uint32_t>(inputs.size()), kLanes);
    std::vector<Words> values = inputs;
    values.resize(size_t{batchCount} * kLanes);
    jit::Scratch scratch;
    routine->run(values.data(), context, batchCount, scratch);
    values.resize(inputs.size());
    return values;
}

Texture::Texture(VkFormat format, const ImageShape& shape) : plane(format, shape) {
    plane.bind(static_cast<std::byte*>(
        mmap(nullptr, plane.sizeBytes(), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0)));
    key = {.formatIndex = formatIndex(format),
           .isCube = shape.layers % 6 == 0,
           .hasMipmaps = shape.levels > 1,
           .isLarge = needsLargeOffsets(plane.sizeBytes())};
    data = imageDataOf(plane.surface(0), shape.is3d);
    plane.describeLevels(0, shape.levels, data);
}

Texture::~Texture() {
    munmap(data.address, plane.sizeBytes());
}

std::byte* Texture::texel(uint32_t level, int x, int y, int z) const {
    return crop(plane.surface(level), {x, y, z}, {1, 1, 1}).address;
}

void Texture::write(uint32_t level, int x, int y, int z, const Floats& color) const {
    const Words words = encodeClearColor(plane.format().format, std::bit_cast<VkClearColorValue>(color));
    std::memcpy(texel(level, x, y, z), words.data(), plane.format().blockBytes);
}

std::vector<Floats> sample(const Texture& texture, const std::vector<Floats>& inputs, const Describe& describe,
                           Path path) {
    const jit::ImageKeys keys = {texture.key.bits(), texture.samplerKey.bits()};
    const Bindings bindings = bindingsOf(texture);
    const auto body = [&](ir::Builder& /*builder*/, const ir::Vector4& words, ir::Value context) {
        return emitOn(context, context, path == Path::Inlined ? std::optional(keys) : std::nullopt,
                      describe(asFloats(words)));
    };
    return castEach<Floats>(runOnEach(castEach<Words>(inputs), &bindings, body));
}

std::vector<Floats> sampleChosen(std::span<const Texture* const> textures, const std::vector<Floats>& inputs,
                                 const Describe& describe) {
    std::vector<Bindings> bindings;
    for (const Texture* texture : textures) {
        bindings.push_back(bindingsOf(*texture));
    }
    const auto body = [&](ir::Builder& builder, const ir::Vector4& words, ir::Value context) {
        const ir::Vector4 input = asFloats(words);
        const ir::Value choice = toInt(input[3]);
        const ir::Variable red = builder.variable(builder.float32(0));
        builder.ifThen(choice < static_cast<int32_t>(textures.size()), [&] {
            const ir::Value descriptor = context + convertUnsigned(choice * sizeof(Bindings), ir::Type::I64);
            red.set(emitOn(context, descriptor, std::nullopt, describe(input))[0]);
        });
        return ir::Vector4{red.get()};
    };
    return castEach<Floats>(runOnEach(castEach<Words>(inputs), bindings.data(), body));
}

} // namespace scoria::test
