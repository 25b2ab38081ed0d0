"""Turns the Vulkan registry into the declarations and tables that Scoria needs."""
