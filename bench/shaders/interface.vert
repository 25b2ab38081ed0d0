#version 450

layout(location = 0) in vec2 position;
layout(location = 1) in vec2 uv;
layout(location = 2) in vec4 color;

layout(push_constant) uniform Window {
    vec2 pixelsToClip;
    vec2 corner;
};

layout(location = 0) out vec2 textureUv;
layout(location = 1) out vec4 tint;

void main() {
    textureUv = uv;
    tint = color;
    gl_Position = vec4((corner + position) * pixelsToClip - 1, 0, 1);
}
