#include "jit/runtime/code_seal.hpp"

#include "jit/runtime/build_id.hpp"

#include <sodium/crypto_auth_hmacsha512.h>
#include <sodium/crypto_verify_16.h>
#include <unistd.h>

#include <cstring>

namespace scoria::jit {
namespace {

const unsigned char* bytesAt(const void* address) {
    return static_cast<const unsigned char*>(address);
}

} // namespace

std::optional<Secret> randomSecret() {
    Secret secret = {};
    return getentropy(secret.data(), secret.size()) == 0 ? std::optional(secret) : std::nullopt;
}

// libsodium's HMAC has one implementation and no global state, so sodium_init(), which may abort, is not called.
Hash CodeSeal::of(const Hash& key, std::span<const std::byte> code) const {
    if (!secret_) {
        return buildId().with(key).withBytes(code);
    }
    const Hash names[] = {buildId(), key};
    crypto_auth_hmacsha512_state state;
    crypto_auth_hmacsha512_init(&state, secret_->data(), secret_->size());
    crypto_auth_hmacsha512_update(&state, bytesAt(names), sizeof names);
    crypto_auth_hmacsha512_update(&state, bytesAt(code.data()), code.size());
    unsigned char mac[crypto_auth_hmacsha512_BYTES];
    crypto_auth_hmacsha512_final(&state, mac);
    uint64_t words[2];
    std::memcpy(words, mac, sizeof words);
    return {words[0], words[1]};
}

bool CodeSeal::matches(const Hash& tag, const Hash& key, std::span<const std::byte> code) const {
    static_assert(sizeof(Hash) == crypto_verify_16_BYTES);
    const Hash right = of(key, code);
    return crypto_verify_16(bytesAt(&tag), bytesAt(&right)) == 0;
}

} // namespace scoria::jit
