exports_files([
    "LICENSE",
    "README.md",
])

# The visibility of what the layers share but do not publish.
package_group(
    name = "project",
    packages = ["//..."],
)
