// The inputs and output of a full-screen filter.
layout(binding = 0) uniform sampler2D source;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

vec3 tap(vec2 texels) {
    return texture(source, uv + texels / vec2(textureSize(source, 0))).rgb;
}
