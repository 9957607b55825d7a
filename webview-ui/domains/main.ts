import { mount } from 'svelte';
import '../shared/base.css';
import Domains from './Domains.svelte';
import { page } from './page.svelte';

mount(Domains, { target: document.body });
page.send({ type: 'ready' });
