"""MkDocs hooks that bring the pages outside docs/ into the site, so their links are checked too."""

from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

# Each file at the repository's root, and its name in the site.
_ROOT_FILES = {
    "README.md": "about.md",
    "CONTRIBUTING.md": "contributing.md",
    "LICENSE": "LICENSE.txt",
}


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the root's files, and point the links between them and docs/ at their places here."""
    for page in files.documentation_pages():
        page.content_string = _relinked(page.content_string, to_root="../")
    for source, name in _ROOT_FILES.items():
        text = (Path(config.docs_dir).parent / source).read_text(encoding="utf-8")
        text = _relinked(text, to_root="").replace("](docs/", "](")
        files.append(File.generated(config, name, content=text))
    return files


def _relinked(markdown: str, to_root: str) -> str:
    for source, name in _ROOT_FILES.items():
        markdown = markdown.replace(f"]({to_root}{source}", f"]({name}")
    return markdown
