"""A WebKit window for WebKitWebDriver, run by the system's Python with a profile folder as its argument.

MiniBrowser forgets everything when it is automated, so it cannot show that records outlive a restart.
"""

import sys

import gi

gi.require_version("WebKit2", "4.1")
from gi.repository import Gtk, WebKit2  # noqa: E402

profile = sys.argv[1]
data = WebKit2.WebsiteDataManager(base_data_directory=f"{profile}/data", base_cache_directory=f"{profile}/cache")
data.get_cookie_manager().set_persistent_storage(f"{profile}/cookies", WebKit2.CookiePersistentStorage.TEXT)
data.set_network_proxy_settings(WebKit2.NetworkProxyMode.NO_PROXY, None)
context = WebKit2.WebContext(website_data_manager=data, process_swap_on_cross_site_navigation_enabled=True)


def open_window(_):
    view = WebKit2.WebView(web_context=context, is_controlled_by_automation=True)
    window = Gtk.Window(default_width=390, default_height=844)
    window.add(view)
    window.show_all()
    view.connect("close", lambda _: window.destroy())
    view.load_uri("about:blank")
    return view


def automate(_, session):
    about = WebKit2.ApplicationInfo()
    about.set_name("MiniBrowser")
    about.set_version(WebKit2.get_major_version(), WebKit2.get_minor_version(), WebKit2.get_micro_version())
    session.set_application_info(about)
    session.connect("create-web-view", open_window)
    session.connect("will-close", lambda _: Gtk.main_quit())


context.set_automation_allowed(True)
context.connect("automation-started", automate)
Gtk.main()
