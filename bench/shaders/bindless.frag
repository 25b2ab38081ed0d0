#version 450
#extension GL_EXT_nonuniform_qualifier : require

layout(binding = 0) uniform sampler2D textures[1000];
layout(location = 0) in vec2 uv;
layout(location = 1) flat in int number;
layout(location = 0) out vec4 color;

void main() {
    color = texture(textures[nonuniformEXT(number)], uv);
}
