#version 450

layout(binding = 0) uniform sampler2D picture;
layout(push_constant) uniform Time { float seconds; };
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
    color = texture(picture, 0.3 + 0.05 * seconds + uv * vec2(0.1, 0.06));
}
