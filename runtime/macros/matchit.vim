" The old way to load the package.
packadd matchit
