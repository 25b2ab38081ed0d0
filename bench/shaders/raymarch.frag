#version 450

layout(push_constant) uniform Camera {
    vec3 eye;
    float aspect;
};

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

const vec3 kToSun = vec3(0.64, 0.6, 0.48);
const vec3 kSky = vec3(0.45, 0.58, 0.75);
const float kFar = 40;

// Balls that melt into rings, on a floor, repeated for ever.
float distanceTo(vec3 point) {
    vec3 local = vec3(mod(point.x + 2, 4) - 2, point.y - 0.8, mod(point.z + 2, 4) - 2);
    float ball = length(local) - 0.7;
    float ring = length(vec2(length(local.xz) - 1.1, local.y + 0.3)) - 0.2;
    float blend = max(0.5 - abs(ball - ring), 0);
    return min(min(ball, ring) - blend * blend / 2, point.y);
}

float march(vec3 direction) {
    float travelled = 0;
    for (int step = 0; step < 128 && travelled < kFar; ++step) {
        float gap = distanceTo(eye + travelled * direction);
        if (gap < 0.0005 * travelled) {
            break;
        }
        travelled += gap;
    }
    return min(travelled, kFar);
}

float sunlight(vec3 point) {
    float light = 1;
    float travelled = 0.05;
    for (int step = 0; step < 32 && travelled < 4 && light > 0.01; ++step) {
        float gap = distanceTo(point + travelled * kToSun);
        light = min(light, 10 * gap / travelled);
        travelled += max(gap, 0.03);
    }
    return max(light, 0);
}

void main() {
    vec3 forward = normalize(-eye);
    vec3 right = normalize(cross(forward, vec3(0, 1, 0)));
    vec3 direction = normalize(forward + (uv.x - 0.5) * aspect * right + (uv.y - 0.5) * cross(forward, right));
    float travelled = march(direction);
    color = vec4(kSky, 1);
    if (travelled < kFar) {
        vec3 point = eye + travelled * direction;
        vec2 step = vec2(0.005, 0);
        vec3 normal = normalize(vec3(distanceTo(point + step.xyy), distanceTo(point + step.yxy),
                                     distanceTo(point + step.yyx)) - distanceTo(point));
        vec3 albedo = point.y < 0.05 ? vec3(0.7) : 0.55 + 0.4 * cos(0.4 * (point.x + point.z) + vec3(0, 1.2, 2.4));
        vec3 light = albedo * (0.3 * kSky + max(dot(normal, kToSun), 0) * sunlight(point));
        color.rgb = mix(light, kSky, smoothstep(10, kFar, travelled));
    }
}
