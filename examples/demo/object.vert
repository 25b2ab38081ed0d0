#version 450

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 3) in mat4 objectToWorld;
layout(location = 7) in vec4 tintAndGlow;
layout(location = 8) in vec2 uvScale;

layout(push_constant) uniform Camera { mat4 worldToClip; };

layout(location = 0) out vec3 worldPosition;
layout(location = 1) out vec3 worldNormal;
layout(location = 2) out vec2 textureUv;
layout(location = 3) flat out vec4 material;

void main() {
    worldPosition = (objectToWorld * vec4(position, 1)).xyz;
    worldNormal = mat3(objectToWorld) * normal;
    textureUv = uv * uvScale;
    material = tintAndGlow;
    gl_Position = worldToClip * vec4(worldPosition, 1);
}
