// The contract between C++ and a kind of routine. A TypedRoutine names the two structs that a call passes, and gives
// the generator pointers to the same two. A key holds all that the generator reads, and names the routine:
//
//     struct BlurKey {
//         using Routine = TypedRoutine<BlurUniforms, BlurWork>;
//         static constexpr std::string_view kName = "blur";
//         VkFormat format;
//     };
//     ir::Function generate(const BlurKey& key);
//
// The generator gets nothing but the key, and hashOfKey() takes in every field of it. So no field can be forgotten.
#pragma once

#include "jit/ir/pointer.hpp"
#include "jit/runtime/routine.hpp"

#include <string_view>
#include <utility>

namespace scoria::jit {

struct NoArgument {};

/// It does not own the routine.
template <typename First, typename Second>
class TypedRoutine {
public:
    static ir::Pointer<First> first(ir::Builder& builder) { return ir::Pointer<First>(builder.argument(0)); }
    static ir::Pointer<Second> second(ir::Builder& builder) { return ir::Pointer<Second>(builder.argument(1)); }

    TypedRoutine() = default;
    explicit TypedRoutine(Routine& routine) : routine_(&routine) {}

    explicit operator bool() const { return routine_ != nullptr; }

    void run(const First& first, const Second& second, uint32_t batchCount, Scratch& scratch) const {
        routine_->run(&first, &second, batchCount, scratch);
    }
    void runToEnd(const First& first, const Second& second, Scratch& scratch) const {
        routine_->runToEnd(&first, &second, scratch);
    }
    void expect(uint64_t batchCount) const { routine_->expect(batchCount); }

private:
    Routine* routine_ = nullptr;
};

namespace keys {

template <size_t>
struct AnyField {
    template <typename T>
    operator T() const;
};

/// The most initialisers that it takes, counting down from `count`.
template <typename Key, size_t count = 5>
constexpr size_t fieldCount() {
    constexpr auto takes = []<size_t... numbers>(std::index_sequence<numbers...>) {
        return requires { Key{AnyField<numbers>()...}; };
    };
    if constexpr (count == 0 || takes(std::make_index_sequence<count>())) {
        return count;
    } else {
        return fieldCount<Key, count - 1>();
    }
}

/// A field is bytes with no padding, or else stands for something that has a hash of its own.
template <typename Field>
Hash withField(const Hash& hash, const Field& field) {
    static_assert(!std::is_pointer_v<Field>, "an address says nothing of what lies there");
    if constexpr (requires { field.hash(); }) {
        return hash.with(field.hash());
    } else {
        return hash.with(field);
    }
}

template <typename... Fields>
Hash withFields(Hash hash, const Fields&... fields) {
    ((hash = withField(hash, fields)), ...);
    return hash;
}

} // namespace keys

template <typename Key>
Hash hashOfKey(const Key& key) {
    const Hash kind = Hash().withBytes(std::as_bytes(std::span(Key::kName)));
    constexpr size_t kCount = keys::fieldCount<Key>();
    if constexpr (kCount == 0) {
        static_assert(std::is_empty_v<Key>);
        return kind;
    } else if constexpr (kCount == 1) {
        const auto& [a] = key;
        return keys::withFields(kind, a);
    } else if constexpr (kCount == 2) {
        const auto& [a, b] = key;
        return keys::withFields(kind, a, b);
    } else if constexpr (kCount == 3) {
        const auto& [a, b, c] = key;
        return keys::withFields(kind, a, b, c);
    } else {
        // A key with more fields than this does not compile.
        const auto& [a, b, c, d] = key;
        return keys::withFields(kind, a, b, c, d);
    }
}

} // namespace scoria::jit
