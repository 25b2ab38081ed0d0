#include "jit/stages/rays/triangle_fetch.hpp"

#include "jit/format/texel_codec.hpp"
#include "jit/stages/routine_parts.hpp"

namespace scoria::jit {

using namespace ir;

Function generate(const TriangleFetchKey& key) {
    Builder b("triangle fetch");
    const Pointer<TriangleFetchWork> work = TriangleFetchKey::Routine::second(b);
    // Spare lanes read the last triangle again.
    const Value place = minUnsigned(b.invocation(), work[&TriangleFetchWork::count].load() - 1);
    const Value triangle = (work[&TriangleFetchWork::places].follow() + place)[&PrimitivePlace::primitive].load();
    const auto element = [&](Value first, Value number, Value strideBytes) {
        return key.isFar != 0
                   ? Address{first + convertUnsigned(number, Type::I64) * convertUnsigned(strideBytes, Type::I64)}
                   : Address{first, number * strideBytes};
    };
    std::vector<Value> indices = {triangle * 3, triangle * 3 + 1, triangle * 3 + 2};
    if (key.indexBytes != 0) {
        const Address first = element(work[&TriangleFetchWork::indices].load(), triangle,
                                      b.constant(Type::I32, uint64_t{3} * key.indexBytes));
        for (uint32_t corner = 0; corner < 3; ++corner) {
            indices[corner] = b.load(Type::I32, first.plus(corner * key.indexBytes),
                                     {{}, kAlwaysThere.flags, static_cast<uint8_t>(key.indexBytes)});
        }
    }
    std::vector<Value> numbers;
    for (const Value index : indices) {
        const Address vertex =
            element(work[&TriangleFetchWork::vertices].load(), index, work[&TriangleFetchWork::strideBytes].load());
        const Vector4 position = decodeTexel(b, key.format, loadTexelWords(b, key.format, vertex, kAlwaysThere));
        numbers.insert(numbers.end(), position.begin(), position.begin() + 3);
    }
    storeWords(b, (work[&TriangleFetchWork::corners].follow() + b.invocation()).address(), numbers);
    return b.finish();
}

} // namespace scoria::jit
